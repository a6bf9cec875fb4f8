using System.IO.Compression;
using System.Text;
using Reenact.Contracts;

namespace Reenact.Body.Tests;

public class BvhReaderTests
{
    private const string Sample = """
        HIERARCHY
        ROOT rig:Hips
        {
          OFFSET 0 9 0
          CHANNELS 6 Xposition Yposition Zposition Zrotation Yrotation Xrotation
          JOINT Épaule gauche
          {
            OFFSET 0 2.5 0
            CHANNELS 3 Zrotation Xrotation Yrotation
            End Site
            {
              OFFSET 0 1 0
            }
          }
        }
        MOTION
        Frames: 2
        Frame Time: 0.04
        0 0 0 0 0 0 0 0 0
        1 10 3 90 0 90 0 0 0

        """;

    public static TheoryData<string> Ways => [.. Saved.Keys];

    private static Dictionary<string, byte[]> Saved => new()
    {
        ["UTF-8"] = Utf8(Sample),
        ["UTF-8 with a mark"] = Utf8("\ufeff" + Sample),
        ["UTF-16 with a mark"] = Encoding.Unicode.GetBytes("\ufeff" + Sample),
        ["UTF-16 without a mark"] = Encoding.BigEndianUnicode.GetBytes(Sample),
        ["Latin-1"] = Encoding.Latin1.GetBytes(Sample),
        ["CRLF and blank lines"] = Utf8(Sample.Replace("\n", "\r\n\r\n")),
        ["CR"] = Utf8(Sample.Replace('\n', '\r')),
        ["tabs"] = Utf8(Sample.Replace(' ', '\t')),
        ["lower case"] = Utf8(Sample.ToLowerInvariant()),
        ["decimal commas"] = Utf8(Sample.Replace('.', ',')),
        ["braces on the joint's line"] = Utf8(Sample.Replace("Hips\n{", "Hips{")),
        ["gzip"] = Zipped(Utf8(Sample)),
    };

    [Theory]
    [MemberData(nameof(Ways))]
    public void However_it_was_saved_a_file_gives_the_same_motion(string way)
    {
        var file = Read(Saved[way]);

        Assert.Equal((0, 1), (file.IndexOf("rig:Hips"), file.IndexOf("Épaule gauche")));
        Assert.Equal(0.04f, file.FrameSeconds);
        // The last channel acts first: X turns the bone from +Y to +Z, where Z leaves it.
        Assert.InRange(Vector3.Distance(new(1, 10, 5.5f), file.ForwardKinematics(1)[1].Position), 0, 1e-5f);
    }

    [Theory]
    [InlineData("OFFSET 0 2.5 0", "OFFSET 0 two 0", "line 8: expected a number but found \"two\"")]
    [InlineData("3 Zrotation", "3 Wrotation", "line 9: expected a channel")]
    [InlineData("Frames: 2", "Frames: 2000000000", "line 20: the file ends after 2 of its 2000000000 frames")]
    [InlineData("0.04", "0", "line 18: the frame time must be above zero")]
    [InlineData("90 0 90 0 0 0", "90 0", "line 20: frame 2 has 5 values, but the joints need 9")]
    [InlineData("1 10 3", "1 NaN 3", "line 20: expected a number")]
    public void A_fault_is_named_with_its_line(string good, string bad, string message) =>
        Assert.Contains(
            "take.bvh, " + message, Assert.Throws<BadInputException>(() => Read(Utf8(Sample.Replace(good, bad)))).Message);

    [Fact]
    public void A_file_cut_off_anywhere_is_refused()
    {
        var whole = Utf8(Sample.TrimEnd());
        for (var length = 0; length < whole.Length; length++)
            Assert.Equal(ErrorCodes.InvalidMotion, Assert.Throws<BadInputException>(() => Read(whole[..length])).Code);
    }

    [Fact]
    public void Endless_nesting_is_refused_before_the_stack_runs_out()
    {
        var nested = "HIERARCHY\nROOT a\n" + string.Concat(Enumerable.Repeat("{ OFFSET 0 0 0 JOINT a\n", 100_000));

        Assert.Contains("nested", Assert.Throws<BadInputException>(() => Read(Utf8(nested))).Message);
    }

    [ReferenceDataFact]
    public void Files_from_other_exporters_are_read()
    {
        var paths = Directory.GetFiles(Path.Combine(Checkout.ReferenceData, "bvh-dialects"), "*.bvh");

        Assert.NotEmpty(paths);
        Assert.All(paths, path => Assert.InRange(BvhReader.Read(path).ForwardKinematics(0).Length, 19, 60));
    }

    private static BvhFile Read(byte[] bytes) => BvhReader.Read(new MemoryStream(bytes), "take.bvh");

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    private static byte[] Zipped(byte[] bytes)
    {
        var zipped = new MemoryStream();
        using (var zip = new GZipStream(zipped, CompressionMode.Compress))
            zip.Write(bytes);
        return zipped.ToArray();
    }
}
