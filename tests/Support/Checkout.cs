namespace Reenact.Tests;

internal static class Checkout
{
    public static string Root { get; } = FindRoot();

    public static string SamplePhoto => Path.Combine(Root, "samples", "figure.jpg");

    /// <summary>Motion capture and photos of real people, which are not ours to ship.</summary>
    public static string ReferenceData { get; } =
        Environment.GetEnvironmentVariable("REENACT_TEST_DATA") ?? Path.GetFullPath(Path.Combine(Root, "../shared/data"));

    public static string? SkipWithoutReferenceData =>
        Directory.Exists(ReferenceData) ? null : "Needs the reference data; set REENACT_TEST_DATA to its folder.";

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Pipeline.sln")))
            folder = folder.Parent ?? throw new DirectoryNotFoundException("The tests run inside a checkout.");
        return folder.FullName;
    }
}

public sealed class ReferenceDataFactAttribute : FactAttribute
{
    public ReferenceDataFactAttribute() => Skip = Checkout.SkipWithoutReferenceData;
}

public sealed class ReferenceDataTheoryAttribute : TheoryAttribute
{
    public ReferenceDataTheoryAttribute() => Skip = Checkout.SkipWithoutReferenceData;
}
