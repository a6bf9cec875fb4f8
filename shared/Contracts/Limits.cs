namespace Reenact.Contracts;

/// <summary>What a job may ask for, however it is submitted.</summary>
internal static class Limits
{
    public const int PhotoMegabytes = 50;
    public const int PhotoBytes = PhotoMegabytes * 1024 * 1024;
    public const int PhotoMegapixels = 100;
    public const int VideoMegabytes = 500;
    public const long VideoBytes = VideoMegabytes * 1024L * 1024;

    // Room for 8K.
    public const int VideoMegapixels = 40;
    public const int OutputSeconds = 600;
    public const int OutputSidePixels = 3840;
    public const int LeastOutputSidePixels = 16;
    public const int FramesPerSecond = 120;
    public const int Takes = 8;

    // Of all a job's outputs together. One of them passes through a worker's temporary folder.
    public const long OutputBytes = 1_000_000_000_000;
    public const int People = 99;
}
