namespace Reenact.Contracts;

/// <summary>The papers' models, which a job can ask for in place of the default.</summary>
internal enum MotionModelKind { Behavior, Belfusion, Controllable }

internal static class MotionModelKinds
{
    /// <summary>As it is typed.</summary>
    public static string Word(this MotionModelKind kind) => kind.ToString().ToLowerInvariant();
}
