namespace Reenact.Gateway.Tests;

public class FieldNamesTests
{
    [Theory]
    [InlineData("--fps must be a number, not \"a --seed\".", "The field fps must be a number, not \"a --seed\".")]
    [InlineData("--background photo keeps it; leave out --camera, or not.",
        "background=photo keeps it; leave out the field camera, or not.")]
    [InlineData("--seconds 2.5 would suit it; see `reenact actions`.", "seconds=2.5 would suit it; see GET /v1/actions.")]
    [InlineData("Give --end-pose a photo.", "Give the field end-pose a photo.")]
    [InlineData("a--fps.jpg and --fps.jpg are empty; use --server.", "a--fps.jpg and --fps.jpg are empty; use --server.")]
    public void An_option_is_a_field_over_HTTP_and_users_own_text_stays(string typed, string sent)
    {
        Assert.Equal(sent, FieldNames.ForApi(typed));
        Assert.Equal(typed, FieldNames.ForCommandLine(sent));
    }
}
