using Reenact.Body;
using Reenact.Contracts;

namespace Reenact.EndToEnd.Tests;

public class SavedAvatarTests
{
    private static readonly string[] Clip = ["--action", "wave", "--seconds", "0.3", "--size", "48x80"];

    [Fact]
    public async Task A_saved_avatar_stands_in_for_its_photo_in_make_batch_and_inspect()
    {
        using var user = new Workspace();
        string PathOf(string name) => user.Folder.PathOf(name);
        File.WriteAllText(PathOf("jobs.csv"), "photo,action,seconds,size,output\nana.avatar,wave,0.3,48x80,row.mp4\n");

        await user.SucceedAsync("avatar", Checkout.SamplePhoto, "-o", "ana.avatar");
        await user.SucceedAsync(["make", Checkout.SamplePhoto, .. Clip, "-o", "photo.mp4"]);
        await user.SucceedAsync(["make", "ana.avatar", .. Clip, "-o", "saved.mp4"]);
        await user.SucceedAsync("batch", "jobs.csv", "-o", "rows");
        await user.SucceedAsync("inspect", "ana.avatar", "-o", "seen");
        var corrected = await user.RunAsync(["make", "ana.avatar", .. Clip, "--garment", "skirt", "-o", "no.mp4"]);

        var expected = await Videos.FrameHashesAsync(PathOf("photo.mp4"));
        Assert.Equal(expected, await Videos.FrameHashesAsync(PathOf("saved.mp4")));
        Assert.Equal(expected, await Videos.FrameHashesAsync(PathOf("rows/row.mp4")));
        Assert.Equal(7, Directory.GetFiles(PathOf("seen")).Length);
        Assert.Equal((2, true), (corrected.ExitCode, corrected.Errors.Contains("--garment cannot change it")));
    }

    [Fact]
    public void A_file_of_version_1_opens_whole()
    {
        var saved = SavedAvatar.Read(Golden.Open("saved-1.avatar").ToArray(), "it");

        Assert.Equal("a photo"u8.ToArray(), saved.Photo);
        Assert.Equal([KeyValuePair.Create("hair", "long")], saved.Corrections);
        Assert.Equal(Avatar.Read(new(Golden.Open("triangle.avatar"))).Rig.Vertices, saved.Avatar.Rig.Vertices);
    }

    [Fact]
    public void A_cut_a_flipped_bit_or_a_mesh_that_is_no_numbers_is_refused_by_name()
    {
        var (file, random) = (Golden.Open("saved-1.avatar").ToArray(), new Random(1));
        var saved = SavedAvatar.Read(file, "it");
        var rig = saved.Avatar.Rig with { Vertices = Array.ConvertAll(saved.Avatar.Rig.Vertices, _ => new Vector3(float.NaN)) };
        var damaged = Enumerable.Range(0, 100).Select(_ => random.Next(file.Length))
            .SelectMany(at => (byte[][])[file[..at], [.. file[..at], (byte)(file[at] ^ 2), .. file[(at + 1)..]]])
            .Append((saved with { Avatar = saved.Avatar with { Rig = rig } }).ToBytes());

        Assert.All(damaged, bytes => Assert.Contains(
            "ana.avatar", Assert.Throws<BadInputException>(() => SavedAvatar.Read(bytes, "ana.avatar")).Message));
    }
}
