using Reenact.Contracts;
using Reenact.Hosting;
using Reenact.Reconstruction;

namespace Reenact.EndToEnd.Tests;

public sealed class AvatarCacheTests : IDisposable
{
    private readonly TestFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Whatever_shapes_the_avatar_changes_the_key_and_nothing_else_does()
    {
        string[] keys =
        [
            Key(1), Key(1), Key(2), AvatarCache.KeyFor("other", [[1], null, null], Wave, "1"),
            AvatarCache.KeyFor("local", [[1], null, null], Wave, "2"),
            AvatarCache.KeyFor("local", [[1], [2], null], Wave, "1"), AvatarCache.KeyFor("local", [[1], null, [2]], Wave, "1"),
            Key(1, Wave with { Person = 2 }), Key(1, Wave with { Garment = Garment.Coat }),
            Key(1, Wave with { Hair = HairLength.Short }), Key(1, Wave with { Facing = Facing.Back }),
            Key(1, new("run", Seed: 3) { Background = Backgrounds.Photo, Renderer = RendererKind.Raster }),
        ];

        Assert.Equal(keys[1..^1], keys.Distinct());
    }

    [Fact]
    public async Task The_oldest_avatars_go_once_the_cap_is_passed()
    {
        var cache = new AvatarCache(new FolderStore(_folder.Root), capBytes: 250);
        for (byte photo = 0; photo < 4; photo++)
        {
            await cache.AddAsync(Key(photo), writer => writer.Write(new byte[100]), default);
            File.SetLastWriteTimeUtc(_folder.PathOf(Key(photo)), DateTime.UtcNow.AddMinutes(photo - 10));
        }

        Assert.Equal(new[] { Key(2), Key(3) }.Order(StringComparer.Ordinal), _folder.Files());
    }

    [Fact]
    public async Task A_damaged_entry_is_a_miss_and_makes_way_for_a_new_one()
    {
        var cache = new AvatarCache(new FolderStore(_folder.Root));
        var copy = new MemoryStream();
        await cache.AddAsync(Key(1), writer => writer.Write((byte)5), default);
        _folder.Damage(Key(1));

        Assert.False(await cache.TryCopyToAsync(Key(1), copy, default));
        await cache.AddAsync(Key(1), writer => writer.Write((byte)6), default);

        Assert.True(await cache.TryCopyToAsync(Key(1), copy, default));
        Assert.Equal([6], copy.ToArray());
    }

    private static JobOptions Wave => new("wave");

    private static string Key(byte photo, JobOptions? options = null) =>
        AvatarCache.KeyFor("local", [[photo], null, null], options ?? Wave, "1");
}
