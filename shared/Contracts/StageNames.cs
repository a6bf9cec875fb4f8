namespace Reenact.Contracts;

/// <summary>What queues, timings and failure reports call each service.</summary>
public static class StageNames
{
    public const string Gateway = "gateway";
    public const string Reconstruction = "reconstruction";
    public const string Motion = "motion";
    public const string Deformation = "deformation";
    public const string Rendering = "rendering";
    public const string Encoding = "encoding";

    internal static IReadOnlyList<string> InOrder { get; } = [Reconstruction, Motion, Deformation, Rendering, Encoding];
}
