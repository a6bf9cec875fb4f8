using System.Collections.Concurrent;

namespace Reenact.Graphics;

/// <summary>
/// An array pool for the large arrays that a frame needs. The runtime's shared pool keeps a set for each thread
/// and size, and drops it when the thread ends, so a long clip would fill the heap with them. This keeps only as
/// many as were ever in use at once.
/// </summary>
internal static class FrameArrayPool<T>
{
    private static readonly ConcurrentStack<T[]> Arrays = [];

    /// <returns>An array that may be longer, and is not cleared.</returns>
    public static T[] Rent(int length) => Arrays.TryPop(out var array) && array.Length >= length
        ? array
        : GC.AllocateUninitializedArray<T>((int)BitOperations.RoundUpToPowerOf2((uint)length));

    public static void Return(T[] array) => Arrays.Push(array);
}
