namespace Reenact.Contracts;

/// <summary>The stable codes that a failed job carries.</summary>
public static class ErrorCodes
{
    public const string InvalidImage = "invalid_image";
    public const string ImageTooLarge = "image_too_large";
    public const string NoPerson = "no_person";
    public const string PersonUnusable = "person_unusable";
    public const string UnknownAction = "unknown_action";
    public const string InvalidMotion = "invalid_motion";
    public const string InvalidAudio = "invalid_audio";
    public const string InvalidAvatar = "invalid_avatar";
    public const string InvalidOption = "invalid_option";
    public const string InvalidSetting = "invalid_setting";
    public const string UnwritableOutput = "unwritable_output";
    public const string StorageFull = "storage_full";
    public const string StoreRefused = "store_refused";
    public const string JobTooLarge = "job_too_large";
    public const string InputLost = "input_lost";
    public const string WorkerCrashed = "worker_crashed";
    public const string Unavailable = "unavailable";
    public const string Internal = "internal_error";

    /// <summary>Whether the cure is other input, so that trying again cannot help.</summary>
    internal static bool IsBadInput(string code) =>
        code is not (StorageFull or StoreRefused or InputLost or WorkerCrashed or Unavailable or Internal);
}
