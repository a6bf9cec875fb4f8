namespace Reenact.Tests;

/// <summary>Waits for what another thread or process will do. The limit only turns a hang into a failure.</summary>
internal static class Patience
{
    public static TimeSpan Limit { get; } = TimeSpan.FromMinutes(5);

    public static async Task UntilAsync(Func<bool> hasHappened)
    {
        using var limit = new CancellationTokenSource(Limit);
        while (!hasHappened())
            await Task.Delay(10, limit.Token);
    }
}
