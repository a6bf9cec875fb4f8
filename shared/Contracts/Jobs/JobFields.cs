namespace Reenact.Contracts;

/// <summary>One option of a job: <c>--NAME</c> on the command line, and the field NAME over HTTP.</summary>
/// <param name="ValueName">What help calls its value; empty for a flag, which <see cref="JobOptions.ParseFlag"/> reads.</param>
internal sealed record JobField(string Name, string ValueName, string Description)
{
    public bool IsFlag => ValueName.Length == 0;
}

/// <summary>Every option that a job takes, however it is submitted. <see cref="Background"/> is in both lists.</summary>
internal static class JobFields
{
    public const string Background = "background", Motion = "motion", Back = "back", Mask = "mask";
    public const string Audio = "audio", Formats = "formats", EndPose = "end-pose";

    private static readonly JobOptions Defaults = new("");

    /// <summary>What <see cref="JobOptions.Parse"/> reads.</summary>
    public static IReadOnlyList<JobField> Texts { get; } =
    [
        new("action", "NAME[:SECONDS],...",
            "What they do: a name from `reenact actions` or plain words, or a chain such as walk:3,wave:2"),
        new("upper", "NAME", "An action for the upper body alone"),
        new("lower", "NAME", "An action for the legs alone"),
        new("blend", "NAME:WEIGHT", "A behavior between the action and this one, with a weight from 0 to 1"),
        new("loop", "", "Make the end flow back into the start"),
        new("continue", "", "With --motion: go on from where it ends, up to --seconds"),
        new("model", "behavior|belfusion|controllable", "A paper's motion model, instead of the best at each thing"),
        new("seconds", "N", $"The video's length, up to {Limits.OutputSeconds} [default: {Defaults.Seconds}, or the motion's]"),
        new("fps", "N", $"Frames a second, up to {Limits.FramesPerSecond} [default: {Defaults.Fps}]"),
        new("size", "WxH", $"In pixels, up to {Limits.OutputSidePixels} a side [default: {Defaults.Width}x{Defaults.Height}]"),
        new("seed", "N", $"Another seed gives another performance [default: {Defaults.Seed}]"),
        new("takes", "N", $"How many performances to make, up to {Limits.Takes} [default: {Defaults.Takes}]"),
        new(Formats, "LIST", $"Any of {OutputFormat.Names} [default: mp4, or as the output's name ends]"),
        new(Background, "studio|photo|transparent|#rrggbb|FILE", "What is behind them; photo is their own [default: studio]"),
        new("camera", "fixed|follow|orbit", "How the camera moves [default: follow if the action travels, else fixed]"),
        new("person", "N", "Which of several people, counted from the left from 1 [default: the largest who faces the camera]"),
        new("garment", "trousers|skirt|coat", "Corrects the garment that was detected"),
        new("hair", "short|long", "Corrects the hair length that was detected"),
        new("facing", "front|back", "Corrects which side of the person the photo was taken to show"),
        new("renderer", "unet|raster", "raster leaves out the network that finishes the picture [default: unet]"),
    ];

    /// <summary>The files that a job may bring besides its photo.</summary>
    public static IReadOnlyList<JobField> Files { get; } =
    [
        new(Motion, "FILE", "A BVH file, or a video of someone, whose motion they copy instead of an action"),
        new(EndPose, "FILE", "A photo, or a BVH file's last frame, in whose pose they finish"),
        new(Background, "FILE", "A picture to put behind them"),
        new(Back, "PHOTO", "The same person from behind, for the far side"),
        new(Mask, "FILE", "A picture of the photo's shape, white on the person and black elsewhere"),
        new(Audio, "FILE", "Sound to lay under the video, from a sound file or a video"),
    ];

    /// <summary>Those that shape the motion and need no photo.</summary>
    public static IReadOnlyList<string> OfMotion { get; } =
        ["action", "upper", "lower", "blend", "loop", "continue", "model", "seconds", "fps", "seed", "takes", Motion, EndPose];

    /// <summary>Each option once.</summary>
    public static IReadOnlyList<JobField> All { get; } = [.. Texts.Concat(Files).DistinctBy(field => field.Name)];

    /// <param name="field">One of <see cref="Files"/>; any other name is taken for a picture's.</param>
    public static long MostBytesOf(string field) => field is Motion or Audio ? Limits.VideoBytes : Limits.PhotoBytes;

    /// <summary>The code with which a file is refused that cannot be read, or that is past its limit.</summary>
    public static string ErrorCodeOf(string field, bool isTooLarge = true) => field switch
    {
        Motion => ErrorCodes.InvalidMotion,
        Audio => ErrorCodes.InvalidAudio,
        _ => isTooLarge ? ErrorCodes.ImageTooLarge : ErrorCodes.InvalidImage,
    };
}
