namespace Reenact.Hosting;

/// <summary>Keeps what a stage derived for its last few jobs, so that each chunk needn't derive it again.</summary>
/// <param name="capacity">A few jobs' chunks may interleave on one worker; a value may hold tens of megabytes.</param>
internal sealed class RecentValues<TKey, TValue>(int capacity = 4) where TKey : IEquatable<TKey>
{
    private readonly List<(TKey Key, TValue Value)> _newestFirst = [];

    public async Task<TValue> GetAsync(TKey key, Func<Task<TValue>> derive)
    {
        lock (_newestFirst)
        {
            if (_newestFirst.FindIndex(entry => entry.Key.Equals(key)) is >= 0 and var index)
                return Remember(key, _newestFirst[index].Value);
        }

        var value = await derive();
        lock (_newestFirst)
            return Remember(key, value);
    }

    private TValue Remember(TKey key, TValue value)
    {
        _newestFirst.RemoveAll(entry => entry.Key.Equals(key));
        _newestFirst.Insert(0, (key, value));
        if (_newestFirst.Count > capacity)
            _newestFirst.RemoveAt(capacity);
        return value;
    }
}
