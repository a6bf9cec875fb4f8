using System.IO.Compression;
using System.Text;
using System.Text.Unicode;
using Reenact.Contracts;

namespace Reenact.Body;

/// <summary>
/// Reads BVH, plain or gzipped, in any common encoding. A fault is a <see cref="BadInputException"/> that names its line.
/// </summary>
internal static class BvhReader
{
    // Ten minutes of a skeleton with fingers, at 120 frames a second, take about half of this.
    private const int LimitMegabytes = 256;

    // Far more than any skeleton has, and far too little to overflow the stack.
    private const int DeepestNesting = 200, MostJoints = 2000;

    // Enough for a byte-order mark and some blank lines or comments before the first word.
    public const int SniffedBytes = 4096;

    /// <summary>Whether a file that starts with these bytes is meant as BVH, rather than as a picture or a video.</summary>
    public static bool Recognises(byte[] start)
    {
        using var text = new StreamReader(
            new MemoryStream(start), UnmarkedEncoding(start), detectEncodingFromByteOrderMarks: true);
        return start is [0x1f, 0x8b, ..] || new BvhTokeniser(text, "").TryTake("HIERARCHY");
    }

    public static BvhFile Read(string path)
    {
        var name = Path.GetFileName(path);
        try
        {
            using var file = File.OpenRead(path);
            return Read(file, name);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            var fault = Path.Exists(path) ? "cannot be read" : "does not exist";
            throw new BadInputException(ErrorCodes.InvalidMotion, $"{path} {fault}; give the path of a readable BVH file.");
        }
    }

    /// <param name="name">What errors call the file.</param>
    public static BvhFile Read(Stream stream, string name)
    {
        var bytes = ReadLimited(stream, name);
        if (bytes is [0x1f, 0x8b, ..])
            bytes = Unzip(bytes, name);
        using var text = new StreamReader(
            new MemoryStream(bytes), UnmarkedEncoding(bytes), detectEncodingFromByteOrderMarks: true);
        var tokens = new BvhTokeniser(text, name);

        tokens.Expect("HIERARCHY");
        tokens.Expect("ROOT");
        var joints = new List<BvhJoint>();
        do
            ReadJoint(tokens, joints, parent: -1, depth: 0);
        while (tokens.TryTake("ROOT"));

        tokens.Expect("MOTION");
        tokens.Expect("Frames");
        var frameCount = tokens.Count("the number of frames");
        if (frameCount == 0)
            throw tokens.Error("the file has no frames");
        tokens.Expect("Frame");
        tokens.Expect("Time");
        var frameSeconds = tokens.Number();
        if (frameSeconds <= 0)
            throw tokens.Error("the frame time must be above zero");
        return new(joints, frameSeconds, ReadFrames(tokens, frameCount, joints.Sum(joint => joint.Channels.Length)));
    }

    private static void ReadJoint(BvhTokeniser tokens, List<BvhJoint> joints, int parent, int depth)
    {
        if (depth > DeepestNesting)
            throw tokens.Error($"joints are nested more than {DeepestNesting} deep");
        if (joints.Count == MostJoints)
            throw tokens.Error($"there are more than {MostJoints} joints");
        var name = tokens.Name();
        tokens.Expect("{");
        var index = joints.Count;
        joints.Add(new(name, parent, ReadOffset(tokens), tokens.TryTake("CHANNELS") ? ReadChannels(tokens) : []));
        while (!tokens.TryTake("}"))
        {
            if (tokens.TryTake("JOINT"))
                ReadJoint(tokens, joints, index, depth + 1);
            else if (tokens.TryTake("End"))
                joints[index] = joints[index] with { End = ReadEndSite(tokens) };
            else
                throw tokens.Unexpected("JOINT, End Site or }");
        }
    }

    private static Vector3 ReadEndSite(BvhTokeniser tokens)
    {
        tokens.Name();
        tokens.Expect("{");
        var offset = ReadOffset(tokens);
        tokens.Expect("}");
        return offset;
    }

    private static Vector3 ReadOffset(BvhTokeniser tokens)
    {
        tokens.Expect("OFFSET");
        return new(tokens.Number(), tokens.Number(), tokens.Number());
    }

    private static BvhChannel[] ReadChannels(BvhTokeniser tokens)
    {
        var count = tokens.Count("the number of channels");
        var channels = new List<BvhChannel>();
        while (channels.Count < count)
        {
            var found = Array.FindIndex(Enum.GetNames<BvhChannel>(), tokens.TryTake);
            channels.Add(found >= 0 ? (BvhChannel)found : throw tokens.Unexpected("a channel such as Xrotation"));
        }

        return [.. channels];
    }

    private static List<float[]> ReadFrames(BvhTokeniser tokens, int frameCount, int channelCount)
    {
        var frames = new List<float[]>();
        while (tokens.HasMore())
        {
            if (tokens.LeftOnLine != channelCount)
                throw tokens.Error(
                    $"frame {frames.Count + 1} has {tokens.LeftOnLine} values, but the joints need {channelCount}");
            var frame = new float[channelCount];
            for (var channel = 0; channel < channelCount; channel++)
                frame[channel] = tokens.Number();
            frames.Add(frame);
        }

        // Some exporters count one frame too few, which loses nothing. Too many means that the file was cut off.
        return frames.Count >= frameCount
            ? frames
            : throw tokens.Error($"the file ends after {frames.Count} of its {frameCount} frames");
    }

    /// <summary>
    /// Guesses the encoding of a file without a byte-order mark. It starts in ASCII, so zero bytes mean UTF-16. Only joint names
    /// can differ between code pages.
    /// </summary>
    private static Encoding UnmarkedEncoding(byte[] bytes) => bytes switch
    {
        [not 0, 0, ..] => Encoding.Unicode,
        [0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1,
    };

    private static byte[] Unzip(byte[] bytes, string name)
    {
        try
        {
            using var unzipped = new GZipStream(new MemoryStream(bytes), CompressionMode.Decompress);
            return ReadLimited(unzipped, name);
        }
        catch (InvalidDataException)
        {
            throw new BadInputException(ErrorCodes.InvalidMotion, $"{name} is a damaged gzip file; copy it again.");
        }
    }

    private static byte[] ReadLimited(Stream stream, string name)
    {
        var all = new MemoryStream();
        var block = new byte[1 << 16];
        for (int read; (read = stream.Read(block)) > 0;)
        {
            if (all.Length + read > LimitMegabytes << 20)
                throw new BadInputException(
                    ErrorCodes.InvalidMotion, $"{name} holds more than {LimitMegabytes} MB; use a shorter take.");
            all.Write(block, 0, read);
        }

        return all.ToArray();
    }
}
