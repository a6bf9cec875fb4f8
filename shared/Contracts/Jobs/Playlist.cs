namespace Reenact.Contracts;

/// <summary>One of our HLS playlists, whose every entry is a range of the same media file.</summary>
internal static class Playlist
{
    public static byte[] Relinked(byte[] playlist, Func<string, string> link) => System.Text.Encoding.UTF8.GetBytes(string.Join(
        '\n',
        System.Text.Encoding.UTF8.GetString(playlist).Split('\n').Select(line => line is [not '#', ..] ? link(line) : line)));
}
