namespace Reenact.Tests;

/// <summary>Damages a file in seeded ways, and holds its parser to reading or refusing each copy in little memory.</summary>
internal static class Mutations
{
    // As counts, places and sizes, these are the likeliest to trip a parser.
    private static readonly int[] Extremes = [0, 1, 2, 3, -1, 255, 3840, 65_536, 1 << 27, int.MaxValue, int.MinValue];

    public static async Task AreReadOrRefusedAsync(byte[] intact, Action<byte[]> read, int trials, long mostBytes)
    {
        read(intact);
        var refusals = await Task.Run(() => Enumerable.Range(0, trials).Count(trial =>
        {
            var file = Of(intact, trial);
            var before = GC.GetAllocatedBytesForCurrentThread();
            var fault = Record.Exception(() => read(file));
            var allocated = GC.GetAllocatedBytesForCurrentThread() - before;
            Assert.True(fault is null or InvalidDataException or EndOfStreamException, $"Trial {trial}: {fault}");
            Assert.True(allocated <= mostBytes, $"Trial {trial} took {allocated} bytes.");
            return fault is not null;
        })).WaitAsync(Patience.Limit);
        Assert.InRange(refusals, trials / 10, trials - 1);
    }

    public static byte[] Of(byte[] intact, int seed)
    {
        var random = new Random(seed);
        var file = intact.ToList();
        for (var edits = random.Next(1, 4); edits > 0 && file.Count > sizeof(int); edits--)
        {
            var at = random.Next(file.Count - sizeof(int));
            switch (random.Next(10))
            {
                case 0:
                    file.RemoveRange(at, file.Count - at);
                    break;
                case 1:
                    file.RemoveAt(at);
                    break;
                case < 6:
                    file[at] = (byte)random.Next(256);
                    break;
                default:
                    file.RemoveRange(at, sizeof(int));
                    file.InsertRange(at, BitConverter.GetBytes(Extremes[random.Next(Extremes.Length)]));
                    break;
            }
        }

        return [.. file];
    }
}
