using System.Collections.Concurrent;

namespace Reenact.Graphics;

internal static class Cores
{
    /// <summary>One thread a core. Left alone, a parallel loop takes every thread that a busy pool has grown.</summary>
    public static ParallelOptions All { get; } = new() { MaxDegreeOfParallelism = Environment.ProcessorCount };

    /// <summary>For work inside a loop that already has every core.</summary>
    public static ParallelOptions One { get; } = new() { MaxDegreeOfParallelism = 1 };

    /// <summary>Makes the next few items while the last is used, so that no core waits for the slowest of a batch.</summary>
    public static IEnumerable<T> InOrder<T>(int count, Func<int, T> make, CancellationToken cancel)
    {
        const int MostThreads = 16, AheadAThread = 2;
        var threads = Math.Min(Environment.ProcessorCount, MostThreads);
        using var allowed = new BlockingCollection<Lazy<T>>();
        var underWay = new Queue<Lazy<T>>();
        void Work()
        {
            foreach (var item in allowed.GetConsumingEnumerable(CancellationToken.None))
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
                underWay.Enqueue(item);
                allowed.Add(item, cancel);
                if (underWay.Count > threads * AheadAThread)
                    yield return underWay.Dequeue().Value;
            }

            while (underWay.TryDequeue(out var item))
                yield return item.Value;
        }
        finally
        {
            allowed.CompleteAdding();
            Task.WhenAll(workers).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        }
    }
}
