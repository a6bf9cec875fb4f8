using Reenact.Contracts;
using Reenact.Media;
using static Reenact.Media.FFmpegProcess;

namespace Reenact.Encoding;

/// <summary>Encodes one chunk's frames as an MP4 that starts on a key frame.</summary>
internal static class SegmentEncoder
{
    private const string FileName = "segment.mp4";

    // Faces and prints keep their detail at this constant rate factor (CRF), even with a fast preset.
    private const int RateFactor = 18;

    // A video's first frame is its poster, and is compared with the photo.
    private const int PhotoQuantiser = 8;

    // x264's output depends on its thread count, so that must not follow the machine.
    private const int Threads = 3;

    private const string ColourTags =
        "-color_range tv -colorspace bt709 -color_primaries bt709 -color_trc bt709 -chroma_sample_location center";

    /// <param name="frames">Each is sent before the next is asked for, so they may share one buffer.</param>
    /// <param name="opensOnPhoto">Whether the first frames are a photo, which should lose next to nothing.</param>
    public static async Task EncodeAsync(
        IEnumerable<YuvFrame> frames, JobOptions options, Stream output, CancellationToken cancel, bool opensOnPhoto = false)
    {
        var zones = opensOnPhoto ? $":zones=0,1,q={PhotoQuantiser}" : "";
        using var folder = new ScratchFolder();
        // Tagging the input too keeps newer FFmpegs from converting it.
        var arguments = Options(
            $"-f rawvideo -pix_fmt yuv420p -video_size {options.Width}x{options.Height} -framerate {options.Fps} {ColourTags} " +
            $"-i pipe:0 -c:v libx264 -profile:v high -preset veryfast -crf {RateFactor} -threads {Threads} " +
            $"-x264-params stitchable=1{zones} {ColourTags} {FFmpegBuild.Installed.Timescale(options.Fps)} {FileName}");
        await RunAsync(arguments, folder, cancel, frames.Select(frame => (ReadOnlyMemory<byte>)frame.Bytes));
        await folder.CopyToAsync(FileName, output, cancel);
    }
}
