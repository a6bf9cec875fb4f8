using Reenact.Contracts;

namespace Reenact.Hosting.Tests;

public class SettingsTests
{
    [Theory]
    [InlineData("REENACT_DEVICE", "gpu")]
    [InlineData("REENACT_LOG", "loud")]
    [InlineData("REENACT_STALL_SECONDS", "0")]
    [InlineData("REENACT_KEEP_SECONDS", "7d")]
    [InlineData("REENACT_MAX_WAITING_JOBS", "-1")]
    [InlineData("REENACT_MAX_JOB_MEGAPIXELS", "0")]
    [InlineData("REENACT_MAX_KEY_MEGABYTES", "5GB")]
    [InlineData("REENACT_WEBHOOK_ALLOW", "true")]
    [InlineData("REENACT_WEBHOOK_ALLOW", "10.0.0.0/33")]
    public void A_wrong_value_is_refused_by_name(string name, string value)
    {
        var refusal = Assert.Throws<BadInputException>(() => Settings.From(variable => variable == name ? value : null));

        Assert.StartsWith(name, refusal.Message);
        Assert.Contains(value, refusal.Message);
    }

    [Theory]
    [InlineData("REENACT_BROKER", "http://user:hidden@host", "REENACT_BROKER")]
    [InlineData("REENACT_API_KEYS", "hidden key", "REENACT_API_KEYS")]
    [InlineData("REENACT_API_KEYS", " ,,", "REENACT_API_KEYS")]
    [InlineData("REENACT_S3_SECRET_KEY", "hidden", "REENACT_S3_URL")]
    [InlineData("REENACT_S3_URL", "http://host/hidden", "REENACT_S3_BUCKET")]
    [InlineData("REENACT_S3_URL", "http://hidden", "REENACT_S3_ACCESS_KEY")]
    public void What_may_be_a_secret_is_refused_without_being_repeated(string name, string value, string cure)
    {
        var refusal = Assert.Throws<BadInputException>(() => Settings.From(variable => variable == name ? value : null));

        Assert.Contains(cure, refusal.Message);
        Assert.DoesNotContain(value, refusal.Message);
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
