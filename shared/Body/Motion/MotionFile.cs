using Reenact.Contracts;
using Reenact.Media;

namespace Reenact.Body;

/// <summary>A file whose motion is to be performed: BVH or a video, told apart by its content.</summary>
internal sealed class MotionFile
{
    private const string BvhCopy = "motion.bvh", PipeCopy = "motion.piped";

    private readonly Func<Stream> _open;

    private MotionFile(string name, double seconds, Func<Stream> open) => (Name, Seconds, _open) = (name, seconds, open);

    /// <summary>What messages call it.</summary>
    public string Name { get; }

    public double Seconds { get; }

    public BvhFile? Bvh { get; private init; }

    public VideoFile? Video { get; private init; }

    /// <summary>Checks a file, and keeps a copy of it in the folder.</summary>
    public static async Task<MotionFile> CopyAsync(Stream content, string name, ScratchFolder folder, CancellationToken cancel)
    {
        async Task<string> AddAsync(string copy) => await folder.TryAddAsync(copy, content, Limits.VideoBytes, cancel)
            ? folder.PathOf(copy)
            : throw new BadInputException(
                ErrorCodes.InvalidMotion, $"{name} is larger than the limit of {Limits.VideoMegabytes} MB; trim it.");

        if (!content.CanSeek)
        {
            await using var piped = new FileStream(
                await AddAsync(PipeCopy), FileMode.Open, FileAccess.Read, FileShare.None, 4096, FileOptions.DeleteOnClose);
            return await CopyAsync(piped, name, folder, cancel);
        }

        var start = new byte[BvhReader.SniffedBytes];
        var read = await content.ReadAtLeastAsync(start, start.Length, throwOnEndOfStream: false, cancel);
        content.Position -= read;
        if (!IsBvh(start[..read], name))
        {
            var video = await VideoFile.CopyAsync(content, name, folder, cancel);
            return new(name, video.Seconds, video.OpenRead) { Video = video };
        }

        var path = await AddAsync(BvhCopy);
        await using var file = File.OpenRead(path);
        var bvh = BvhReader.Read(file, name);
        return new(name, BvhRetargeter.Seconds(bvh, name), () => File.OpenRead(path)) { Bvh = bvh };
    }

    /// <summary>Any text file named .bvh counts too, so that its error can name a line.</summary>
    public static bool IsBvh(byte[] file, string name) =>
        BvhReader.Recognises(file[..Math.Min(file.Length, BvhReader.SniffedBytes)])
        || (name.EndsWith(".bvh", StringComparison.OrdinalIgnoreCase) && !file.Take(BvhReader.SniffedBytes).Contains((byte)0));

    /// <summary>The pose in a BVH file's last frame.</summary>
    public static Pose LastPose(byte[] bvh, string name)
    {
        var file = BvhReader.Read(new MemoryStream(bvh), name);
        var subsampled = file with { FrameSeconds = 1f / MotionClip.FramesPerSecond, Frames = [.. Subsampled(file.Frames)] };
        return BvhRetargeter.Retarget(subsampled, name, Limits.OutputSeconds).Frames[^1];
    }

    public Stream OpenRead() => _open();

    /// <summary>The last frame, after enough of the others to tell how the rig stands.</summary>
    private static IEnumerable<float[]> Subsampled(IReadOnlyList<float[]> frames) =>
        frames.Where((_, frame) => (frames.Count - 1 - frame) % (frames.Count / 200 + 1) == 0);
}
