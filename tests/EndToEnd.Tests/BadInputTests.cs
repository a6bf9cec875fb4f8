using Reenact.Graphics;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.EndToEnd.Tests;

public class BadInputTests
{
    [Theory]
    [InlineData("make missing.jpg --action wave -o old.mp4", "missing.jpg does not exist")]
    [InlineData("make empty.jpg --action wave -o old.mp4", "empty.jpg is empty")]
    [InlineData("make cut.jpg --action wave -o new.mp4", "cut.jpg is cut off")]
    [InlineData("make text.jpg --action wave -o new.mp4", "text.jpg is not an image")]
    [InlineData("make . --action wave -o new.mp4", "is a folder")]
    [InlineData("make wall.png --action wave -o old.mp4", "person")]
    [InlineData("make photo.jpg --action wvae -o new.mp4", "the nearest is \"wave\"")]
    [InlineData("make photo.jpg -o new.mp4", "--action")]
    [InlineData("make photo.jpg --action wave --seconds 601 -o new.mp4", "at most 600")]
    [InlineData("make photo.jpg --action wave --fps 121 -o new.mp4", "1 to 120")]
    [InlineData("make photo.jpg --action wave --size 3842x720 -o new.mp4", "3840")]
    [InlineData("make photo.jpg --action wave -o nowhere/new.mp4", "its folder does not exist")]
    [InlineData("make photo.jpg --action wave -o photo.jpg/new.mp4", "cannot be written")]
    [InlineData("make photo.jpg --action wave -o .", "it is a folder")]
    [InlineData("make photo.jpg --action wave -o new.avi", ".mp4")]
    [InlineData("make photo.jpg --action wave", "--output")]
    [InlineData("make --colour photo.jpg --action wave -o new.mp4", "no option \"--colour\"")]
    [InlineData("make --action wave -o new.mp4", "No photo")]
    [InlineData("mkae photo.jpg", "no command \"mkae\"")]
    [InlineData("inspect wall.png -o new/folder", "person")]
    [InlineData("inspect photo.jpg -o old.mp4", "a file has that name")]
    [InlineData("train motion --data nowhere", "not a folder")]
    [InlineData("inspect photo.jpg -o seen --hair curly", "short")]
    [InlineData("inspect photo.jpg -o seen --facing left", "front or back")]
    [InlineData("eval sheet -o sheets", "either some photos")]
    [InlineData("eval sheet photo.jpg -o sheets --per-sheet 4", "at most 3")]
    [InlineData("train parser --data . -o parser.weights", "classes.csv")]
    [InlineData("eval likeness --only photos", "--data")]
    [InlineData("eval likeness --weights text.jpg", "renderer weights")]
    [InlineData("eval landmarks --data .", "landmarks")]
    [InlineData("eval motion --data . --weights text.jpg", "motion weights")]
    public async Task Bad_input_exits_2_with_one_sentence_and_changes_no_file(string arguments, string cause)
    {
        using var user = new Workspace(sharesAvatars: false);
        var photo = File.ReadAllBytes(Checkout.SamplePhoto);
        File.WriteAllBytes(user.Folder.PathOf("photo.jpg"), photo);
        File.WriteAllBytes(user.Folder.PathOf("cut.jpg"), photo[..(photo.Length / 2)]);
        File.WriteAllText(user.Folder.PathOf("empty.jpg"), "");
        File.WriteAllText(user.Folder.PathOf("text.jpg"), "These are the minutes of the meeting.");
        File.WriteAllText(user.Folder.PathOf("old.mp4"), "An earlier video");
        new Picture(400, 600, [.. Enumerable.Range(0, 400 * 600).Select(at => new Rgba32((byte)(at / 1000), 140, 120))])
            .SavePng(user.Folder.PathOf("wall.png"));
        var before = Directory.GetFileSystemEntries(user.Folder.Root).Order().ToList();

        var refused = await user.RunAsync(arguments.Split(' '));

        Assert.Contains(cause, refused.Errors);
        Assert.Matches(@"\A[^\n]+\.\n\z", refused.Errors);
        Assert.DoesNotMatch(@"\w\. [A-Z]|Exception", refused.Errors);
        Assert.Equal((2, ""), (refused.ExitCode, refused.Output));
        Assert.Equal(before, Directory.GetFileSystemEntries(user.Folder.Root).Order());
        Assert.Equal("An earlier video", File.ReadAllText(user.Folder.PathOf("old.mp4")));
        Assert.Empty(user.Data.Files());
    }
}
