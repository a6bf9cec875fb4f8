using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>
/// Detects a poison message by counting the workers that it has crashed. A mark is stored before the work, and only a worker
/// that survives removes it.
/// </summary>
/// <param name="marks">The prefix of this message's marks.</param>
internal sealed class CrashCount(IArtifactStore store, string marks, string stage) : IAsyncDisposable
{
    // Not counting the crash that made it a suspect. Fewer could be a deployment and bad luck.
    public const int MostCrashes = 3;

    private readonly string _mark = $"{marks}{Guid.NewGuid():N}";

    public static JobError Error(string stage) => new(
        ErrorCodes.WorkerCrashed, $"The {stage} worker died each time that it took this job, perhaps for lack of memory.");

    /// <exception cref="JobFailedException">The message has killed too many workers to be given another.</exception>
    public async Task BeginAsync(CancellationToken cancel)
    {
        if ((await store.ListAsync(marks, cancel)).Count(stored => stored.Key != _mark) >= MostCrashes)
            throw new JobFailedException(Error(stage));
        await store.CreateAsync(_mark, [], cancel);
    }

    public async ValueTask DisposeAsync() =>
        await store.DeleteAsync(_mark, CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
}
