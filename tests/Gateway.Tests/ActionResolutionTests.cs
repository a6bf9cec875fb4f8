using Reenact.Contracts;

namespace Reenact.Gateway.Tests;

public class ActionResolutionTests
{
    private static readonly CatalogueEntry[] Catalogue =
    [
        new("wave", "", ["hello"]) { Models = ["behavior"] }, new("walk", "", []), new("idle", "", []),
        new("punch", "", ["punches"]), new("throw", "", []), new("bow", "", ["take-a-bow"]), new("jumping-jacks", "", []),
        new("stagger", "", ["walk-punch"]),
    ];

    [Theory]
    [InlineData("action=walk:3,wave:2", "walk:3,wave:2", 5)]
    [InlineData("action=Walk: 1.5s , say hello:2", "walk:1.5,wave:2", 3.5)]
    [InlineData("action=walk:1,5;wave:2", "walk:1.5,wave:2", 3.5)]
    [InlineData("action=walk:2,5 then wave", "walk:2.5,wave:3", 5.5)]
    [InlineData("action=walk, then please take a bow", "walk:3,bow:3", 6)]
    [InlineData("action=walk:4,wave,bow|seconds=8", "walk:4,wave:2,bow:2", 8)]
    [InlineData("action=walk,punch", "walk:3,punch:3", 6)]
    [InlineData("action=walk,throw", "walk:3,throw:3", 6)]
    [InlineData("action=wave:2", "wave", 2)]
    [InlineData("action=do jumping jacks, please", "jumping-jacks", 5)]
    [InlineData("action=throw punches", "punch", 5)]
    [InlineData("action=please throw", "throw", 5)]
    public void A_chain_gets_its_names_and_its_times(string request, string action, double seconds) =>
        Assert.Equal((action, seconds), (Settle(request).Action, Settle(request).Seconds));

    [Theory]
    [InlineData("upper=hello|lower=walk", "wave", "walk")]
    [InlineData("upper=wave|action=walk", "wave", "walk")]
    [InlineData("lower=walk|action=wave", "wave", "walk")]
    [InlineData("upper=wave, please|action=walk:3", "wave", "walk")]
    [InlineData("upper=wave", "wave", "idle")]
    public void Each_half_of_the_body_gets_an_action(string request, string upper, string lower) =>
        Assert.Equal((upper, lower), (Settle(request).Upper, Settle(request).Action));

    [Theory]
    [InlineData("action=walk:0,wave:2", "must last from 0.5")]
    [InlineData("action=walk:NaN,wave:2", "must last from 0.5")]
    [InlineData("action=walk:400,wave:400", "past the limit")]
    [InlineData("action=walk:2,wvae:2", "the nearest is \"wave\"")]
    [InlineData("action=walk|blend=wave:1.5", "from 0 to 1")]
    [InlineData("action=walk|model=behavior", "does not perform walk; leave out --model, or choose from wave")]
    [InlineData("upper=wave|model=behavior", "give both --upper and --lower")]
    [InlineData("lower=wave|model=behavior", "give both --upper and --lower")]
    [InlineData("action=wave:3|lower=walk", "put the times and any chain in --lower")]
    [InlineData("upper=wave,punch|lower=walk", "put the times and any chain in --lower")]
    [InlineData("action=walk|model=gan", "behavior, belfusion or controllable")]
    [InlineData("action=walk|continue=yes", "give one with --motion")]
    [InlineData("action=walk|upper=wave|lower=walk", "leave one of the three out")]
    public void What_cannot_be_performed_is_refused_with_its_cause(string request, string cause) =>
        Assert.Contains(cause, Assert.Throws<BadInputException>(() => Settle(request)).Message);

    private static JobOptions Settle(string request)
    {
        var fields = request.Split('|').Select(field => field.Split('=')).ToDictionary(field => field[0], field => field[1]);
        var options = JobOptions.Parse(fields.GetValueOrDefault, []);
        return ActionResolution.Resolve(options, fields.ContainsKey("seconds"), Catalogue, []);
    }
}
