namespace Reenact.Contracts;

/// <summary>A kind of file that a job can give.</summary>
/// <param name="Name">Its word in the option <c>formats</c>.</param>
/// <param name="FileName">What the first take's output is called.</param>
internal sealed record OutputFormat(string Name, string FileName, string ContentType)
{
    // Browsers slow down an animated picture whose frames are shorter than a fiftieth of a second.
    public const int MostAnimationFramesPerSecond = 50;

    public static readonly OutputFormat Mp4 = new("mp4", "video.mp4", "video/mp4");
    public static readonly OutputFormat WebM = new("webm", "video.webm", "video/webm");
    public static readonly OutputFormat Mov = new("mov", "video.mov", "video/quicktime");
    public static readonly OutputFormat Gif = new("gif", "video.gif", "image/gif");
    public static readonly OutputFormat WebP = new("webp", "video.webp", "image/webp");
    public static readonly OutputFormat Png = new("png", "frames.zip", "application/zip");
    public static readonly OutputFormat Hls = new("hls", "video.m3u8", "application/vnd.apple.mpegurl");
    public static readonly OutputFormat Jpeg = new("jpg", "poster.jpg", "image/jpeg");
    public static readonly OutputFormat Glb = new("glb", "avatar.glb", "model/gltf-binary");
    public static readonly OutputFormat Bvh = new("bvh", "motion.bvh", "text/plain");

    /// <summary>Comes with <see cref="Hls"/>, whose playlist names byte ranges of it.</summary>
    public static readonly OutputFormat HlsMedia = new("hls", "video.ts", "video/mp2t");

    public static IReadOnlyList<OutputFormat> All { get; } = [Mp4, WebM, Mov, Gif, WebP, Png, Hls, HlsMedia, Jpeg, Glb, Bvh];

    public static string Names { get; } = string.Join(", ", All.Select(format => format.Name).Distinct());

    public string Extension => Path.GetExtension(FileName);

    public bool HoldsAlpha => this == WebM || this == Mov || this == Gif || this == WebP || this == Png;

    public bool HoldsSound => this == Mp4 || this == WebM || this == Mov || this == Hls || this == HlsMedia;

    /// <summary>Whether it is one file that shows the clip moving.</summary>
    public bool IsVideo => this == Mp4 || this == WebM || this == Mov || this == Gif || this == WebP;

    /// <summary>Whether it holds the avatar or its motion, and no rendered picture.</summary>
    public bool IsModel => this == Glb || this == Bvh;

    /// <param name="word">A format's name or its files' extension, in any case.</param>
    public static OutputFormat? Named(string word) => word.Trim().TrimStart('.').ToLowerInvariant() switch
    {
        "jpeg" => Jpeg,
        "m3u8" => Hls,
        "zip" => Png,
        var name => All.FirstOrDefault(format => format.Name == name),
    };

    public static OutputFormat OfOutput(string name) => All.First(format => format.Extension == Path.GetExtension(name));

    /// <summary>Reads a list as a user typed it.</summary>
    public static IEnumerable<OutputFormat> Parse(string list) =>
        list.Split([',', ';', ' '], StringSplitOptions.RemoveEmptyEntries).DefaultIfEmpty("").Select(word => Named(word)
            ?? throw new BadInputException(
                ErrorCodes.InvalidOption, $"--formats must be one or more of {Names}, not {word.Quoted()}."));

    /// <summary>Each name once, in the order of <see cref="All"/>.</summary>
    public static string ListOf(IEnumerable<OutputFormat> formats) =>
        string.Join(',', All.Intersect(formats).Select(format => format.Name).Distinct());

    public string NameFor(int take) =>
        take == 0 ? FileName : $"{Path.GetFileNameWithoutExtension(FileName)}-{take + 1}{Extension}";
}
