namespace Reenact.Lab;

/// <param name="Phase">What is being trained, in words for the user.</param>
/// <param name="Loss">The mean since the last report; NaN while examples are being made.</param>
internal sealed record TrainingProgress(string Phase, int Step, int Steps, float Loss);
