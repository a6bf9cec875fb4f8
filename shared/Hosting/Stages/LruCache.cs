namespace Reenact.Hosting;

/// <summary>
/// A least recently used (LRU) cache of what a stage derived for its last few jobs, so that each chunk needn't derive it again.
/// </summary>
/// <param name="capacity">A few jobs' chunks may interleave on one worker; a value may hold tens of megabytes.</param>
internal sealed class LruCache<TKey, TValue>(int capacity = 4) where TKey : IEquatable<TKey>
{
    private readonly List<(TKey Key, TValue Value)> _mostRecentFirst = [];

    public async Task<TValue> GetAsync(TKey key, Func<Task<TValue>> derive)
    {
        lock (_mostRecentFirst)
        {
            if (_mostRecentFirst.FindIndex(entry => entry.Key.Equals(key)) is >= 0 and var index)
                return MoveToFront(key, _mostRecentFirst[index].Value);
        }

        var value = await derive();
        lock (_mostRecentFirst)
            return MoveToFront(key, value);
    }

    private TValue MoveToFront(TKey key, TValue value)
    {
        _mostRecentFirst.RemoveAll(entry => entry.Key.Equals(key));
        _mostRecentFirst.Insert(0, (key, value));
        if (_mostRecentFirst.Count > capacity)
            _mostRecentFirst.RemoveAt(capacity);
        return value;
    }
}
