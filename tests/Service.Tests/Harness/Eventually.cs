using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Reenact.Service.Tests;

/// <summary>Waits for what other processes will do. The limit only turns a hang into a failure.</summary>
internal static class Eventually
{
    public static async Task UntilAsync(
        Func<Task<bool>> hasHappened, [CallerArgumentExpression(nameof(hasHappened))] string what = "")
    {
        for (var clock = Stopwatch.StartNew(); !await hasHappened(); await Task.Delay(100))
            Assert.True(clock.Elapsed < Patience.Limit, $"This never came true: {what}");
    }
}

/// <summary>The long form has the numbers that the manual states; the short form fits in CI.</summary>
internal static class Form
{
    public static bool IsLong { get; } = Environment.GetEnvironmentVariable("REENACT_TEST_LONG") == "true";
}
