using System.Text.Json;
using System.Text.Json.Serialization;

namespace Reenact.Contracts;

/// <summary>What a job asks for. An option added later has a default that leaves older stored jobs as they were.</summary>
internal sealed partial record JobOptions(
    string Action, double Seconds = 5, int Fps = 30, int Width = 720, int Height = 1280, int Seed = 0)
{
    /// <summary>One of <see cref="Backgrounds"/>, or #rrggbb.</summary>
    public string Background { get; init; } = Backgrounds.Studio;

    /// <summary>Null for whichever keeps the whole body in view and large.</summary>
    [JsonConverter(typeof(AsWord<CameraMove>))]
    public CameraMove? Camera { get; init; }

    /// <summary>Counted from the left, from 1; null for the largest who faces the camera.</summary>
    public int? Person { get; init; }

    [JsonConverter(typeof(AsWord<Garment>))]
    public Garment? Garment { get; init; }

    [JsonConverter(typeof(AsWord<HairLength>))]
    public HairLength? Hair { get; init; }

    [JsonConverter(typeof(AsWord<Facing>))]
    public Facing? Facing { get; init; }

    [JsonConverter(typeof(AsWord<RendererKind>))]
    public RendererKind Renderer { get; init; } = RendererKind.Unet;

    /// <summary>An action for the upper body, while <see cref="Action"/> has the legs.</summary>
    public string? Upper { get; init; }

    /// <summary>NAME:WEIGHT.</summary>
    public string? Blend { get; init; }

    public bool Loop { get; init; }

    /// <summary>A clip in the photo has to open on it, and so loops by coming back to it.</summary>
    [JsonIgnore]
    public bool ReturnsToPhoto => Loop && Background == Backgrounds.Photo;

    public bool Continue { get; init; }

    /// <summary>Null for the best at each thing.</summary>
    [JsonConverter(typeof(AsWord<MotionModelKind>))]
    public MotionModelKind? Model { get; init; }

    public int Takes { get; init; } = 1;

    /// <summary>Names of <see cref="OutputFormat"/>s, with commas between.</summary>
    public string Formats { get; init; } = OutputFormat.Mp4.Name;

    /// <summary>The same options with a picture's shape, as long on the longer side as before.</summary>
    public JobOptions ShapedLike(int width, int height)
    {
        var scale = (double)Math.Max(Width, Height) / Math.Max(width, height);
        int Even(int side) => Math.Max(Limits.LeastOutputSidePixels, 2 * (int)Math.Round(side * scale / 2));
        return this with { Width = Even(width), Height = Even(height) };
    }

    /// <summary>Writes a choice as it is typed.</summary>
    private sealed class AsWord<T>() : JsonStringEnumConverter<T>(new LowerCase(), allowIntegerValues: false)
        where T : struct, Enum;

    private sealed class LowerCase : JsonNamingPolicy
    {
        public override string ConvertName(string name) => name.ToLowerInvariant();
    }
}
