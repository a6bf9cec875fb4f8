using System.Collections.Concurrent;

namespace Reenact.Graphics;

internal static class Cores
{
    /// <summary>One thread a core. Left alone, a parallel loop takes every thread that a busy pool has grown.</summary>
    public static ParallelOptions All { get; } = new() { MaxDegreeOfParallelism = Environment.ProcessorCount };

    /// <summary>For work inside a loop that already has every core.</summary>
    public static ParallelOptions One { get; } = new() { MaxDegreeOfParallelism = 1 };

    /// <summary>
    /// An ordered parallel map. It makes the next few items while one is used, so that no core waits for the slowest of a batch.
    /// </summary>
    public static IEnumerable<T> InOrder<T>(int count, Func<int, T> make, CancellationToken cancel)
    {
        const int MostThreads = 16, LookAheadPerThread = 2;
        var threads = Math.Min(Environment.ProcessorCount, MostThreads);
        using var workQueue = new BlockingCollection<Lazy<T>>();
        var inFlight = new Queue<Lazy<T>>();
        void Work()
        {
            foreach (var item in workQueue.GetConsumingEnumerable(CancellationToken.None))
                _ = item.Value;
        }

        // Threads of their own, since the pool's must stay free for the bus and for FFmpeg's pipes. A fault stays with its item.
        var workers = Enumerable.Range(0, threads)
            .Select(_ => Task.Factory.StartNew(Work, cancel, TaskCreationOptions.LongRunning, TaskScheduler.Default)).ToArray();
        try
        {
            foreach (var index in Enumerable.Range(0, count))
            {
                cancel.ThrowIfCancellationRequested();
                var item = new Lazy<T>(() => make(index));
                inFlight.Enqueue(item);
                workQueue.Add(item, cancel);
                if (inFlight.Count > threads * LookAheadPerThread)
                    yield return inFlight.Dequeue().Value;
            }

            while (inFlight.TryDequeue(out var item))
                yield return item.Value;
        }
        finally
        {
            workQueue.CompleteAdding();
            Task.WhenAll(workers).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        }
    }
}
