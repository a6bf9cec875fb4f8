using Reenact.Contracts;

namespace Reenact.Gateway.Tests;

public class ActionFinderTests
{
    private static readonly CatalogueEntry[] Catalogue =
    [
        new("wave", "", ["waving", "hello"]),
        new("walk", "", []),
        new("run", "", []),
        new("jump", "", ["jumping"]),
        new("jumping-jacks", "", ["star-jumps"]),
        new("dance", "", []),
    ];

    [Theory]
    [InlineData("WAVE", "wave")]
    [InlineData("jumping", "jump")]
    [InlineData("Jumping Jacks", "jumping-jacks")]
    [InlineData("jumping_jacks", "jumping-jacks")]
    [InlineData("jumpingjacks", "jumping-jacks")]
    [InlineData("do some star jumps, please!", "jumping-jacks")]
    [InlineData("say hello", "wave")]
    [InlineData("wave hello to the camera", "wave")]
    public void Other_spellings_and_plain_words_find_the_action(string request, string name) =>
        Assert.Equal(name, ActionFinder.Find(request, Catalogue));

    [Theory]
    [InlineData("wvae", "wave")]
    [InlineData("wlak", "walk")]
    [InlineData("dnace", "dance")]
    [InlineData("jumping jaks", "jumping-jacks")]
    [InlineData("walk backwards", "walk")]
    [InlineData("don't wave", "wave")]
    [InlineData("run and jump", "run")]
    public void Anything_else_is_refused_with_the_nearest_action(string request, string nearest)
    {
        var refusal = Assert.Throws<BadInputException>(() => ActionFinder.Find(request, Catalogue));

        Assert.Equal(ErrorCodes.UnknownAction, refusal.Code);
        Assert.Contains($"the nearest is \"{nearest}\"", refusal.Message);
    }

    [Theory]
    [InlineData("?!", 1)]
    [InlineData("the", 1)]
    [InlineData("line\nbreak ", 100_000)]
    public void Nonsense_gets_one_short_line(string text, int repeats)
    {
        var refusal = Assert.Throws<BadInputException>(
            () => ActionFinder.Find(string.Concat(Enumerable.Repeat(text, repeats)), Catalogue));

        Assert.Matches(@"\A[^\n]{40,200}\z", refusal.Message);
    }
}
