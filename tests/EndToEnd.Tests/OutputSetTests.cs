using Reenact.Cli;
using Reenact.Contracts;

namespace Reenact.EndToEnd.Tests;

public sealed class OutputSetTests : IDisposable
{
    private readonly TestFolder _folder = new();

    public OutputSetTests()
    {
        Directory.CreateDirectory(_folder.PathOf("originals"));
        File.WriteAllText(_folder.PathOf("originals/me.jpg"), "");
        File.CreateSymbolicLink(_folder.PathOf("me.jpg"), "originals/me.jpg");
        Directory.CreateSymbolicLink(_folder.PathOf("linked"), "originals/");
        File.CreateSymbolicLink(_folder.PathOf("circle.jpg"), "circle.jpg");
    }

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("me.jpg", "me.jpg", "would replace the photo")]
    [InlineData("me.jpg", "originals/me.jpg", "would replace the photo")]
    [InlineData("linked/me.jpg", "originals/me.jpg", "would replace the photo")]
    [InlineData("originals/me.jpg", "linked/me.jpg", "would replace the photo")]
    [InlineData("me.jpg", "circle.jpg", "cannot be written")]
    public void An_output_is_judged_by_where_its_links_lead(string photo, string output, string cause)
    {
        var refusal = Assert.Throws<BadInputException>(() => new OutputSet(
            [_folder.PathOf(output)], new("", _folder.PathOf(photo), [], name => name == "action" ? "wave" : null)));

        Assert.Contains(cause, refusal.Message);
    }
}
