using Reenact.Contracts;

namespace Reenact.Hosting.Tests;

public class SettingsTests
{
    [Theory]
    [InlineData("REENACT_DEVICE", "gpu")]
    [InlineData("REENACT_LOG", "loud")]
    public void A_wrong_value_is_refused_by_name(string name, string value)
    {
        var refusal = Assert.Throws<BadInputException>(() => Settings.From(variable => variable == name ? value : null));

        Assert.StartsWith(name, refusal.Message);
        Assert.Contains(value, refusal.Message);
    }

    [Fact]
    public void An_empty_variable_counts_as_unset()
    {
        var settings = Settings.From(_ => "");

        Assert.Equal(("cpu", "reenact"), (settings.Device, Path.GetFileName(settings.DataFolder)));
    }

    [Fact]
    public void A_data_folder_that_cannot_be_made_is_refused()
    {
        using var folder = new TestFolder();
        File.WriteAllText(folder.PathOf("file"), "");
        var settings = Settings.From(name => name == "REENACT_DATA" ? folder.PathOf("file/data") : null);

        Assert.Contains("REENACT_DATA", Assert.Throws<BadInputException>(settings.OpenStore).Message);
    }
}
