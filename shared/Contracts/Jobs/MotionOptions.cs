using static Reenact.Contracts.BadInputException;

namespace Reenact.Contracts;

/// <summary>Reads the options that say what the person does, and refuses those that contradict each other.</summary>
internal static class MotionOptions
{
    /// <summary>What a half of the body does that has no action of its own.</summary>
    public const string Standing = "idle";

    public static JobOptions Parse(Func<string, string?> field, Func<string, bool> hasFile)
    {
        string? Words(string name) => field(name)?.Trim() is { Length: > 0 } text ? text : null;
        var (action, upper, lower) = (Words("action"), Words("upper"), Words("lower"));
        var isCopied = hasFile(JobFields.Motion);
        string[] actionFields = ["action", "upper", "lower", "blend"];
        if (isCopied && actionFields.FirstOrDefault(name => Words(name) is not null) is { } clash)
            throw InvalidOption($"--{clash} and --motion both say what the person does; leave one of them out.");
        if (!isCopied && (action ?? upper ?? lower) is null)
            throw InvalidOption("No action was given; name one, as in --action wave.");
        if (action is not null && upper is not null && lower is not null)
            throw InvalidOption("--upper and --lower leave nothing for --action to move; leave one of the three out.");

        // --action takes whichever half has no action of its own. With no other, that half stands at ease.
        var options = new JobOptions(isCopied ? "" : lower ?? action ?? Standing)
        {
            Upper = upper ?? (lower is null ? null : action ?? Standing),
            Blend = Words("blend"),
            Loop = JobOptions.ParseFlag("loop", field),
            Continue = JobOptions.ParseFlag("continue", field),
            Model = JobOptions.ParseChoice<MotionModelKind>("model", name =>
                field(name)?.Replace("iour", "ior", StringComparison.OrdinalIgnoreCase)),
        };
        if (options.Continue && !isCopied)
            throw InvalidOption("--continue goes on from the end of a file; give one with --motion.");
        if (options is { Model: not null, Continue: false } && isCopied)
            throw InvalidOption("--model has nothing to do while a file is only copied; add --continue, or leave it out.");
        return options.Loop && hasFile(JobFields.EndPose)
            ? throw InvalidOption("--loop ends where it began, so it cannot finish in --end-pose; leave one of them out.")
            : options;
    }
}
