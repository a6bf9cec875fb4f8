using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Gateway.Tests;

public class ListeningTests
{
    [Theory]
    [InlineData("http://0.0.0.0:8080")]
    [InlineData("http://*:8080")]
    [InlineData("http://+:8080")]
    [InlineData("http://[::]:8080")]
    [InlineData("http://127.0.0.1:8080;http://192.168.1.2:8080")]
    public void Without_keys_only_loopback_may_be_listened_on(string urls)
    {
        var refusal = Assert.Throws<BadInputException>(() => new Access([]).CheckUrls(ListenUrls.Parse(urls)));

        Assert.Contains("REENACT_API_KEYS", refusal.Message);
        new Access(["a-key"]).CheckUrls(ListenUrls.Parse(urls));
        new Access([]).CheckUrls(ListenUrls.Parse("http://localhost:1;http://127.0.0.1:0;http://[::1]:1"));
    }

    [Theory]
    [InlineData("http://a-name:8080")]
    [InlineData("https://127.0.0.1:8080")]
    [InlineData("http://127.0.0.1:8080/api")]
    [InlineData("8080")]
    public void An_address_that_the_server_would_take_for_something_else_is_refused(string urls) =>
        Assert.Contains(urls, Assert.Throws<BadInputException>(() => ListenUrls.Parse(urls)).Message);
}
