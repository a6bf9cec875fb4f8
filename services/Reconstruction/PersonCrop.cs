using Reenact.Graphics;
using Reenact.Perception;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Processing;

namespace Reenact.Reconstruction;

/// <summary>
/// The part of a photo that holds the person, scaled so that they would stand about 1,000 pixels tall. Every later step
/// works in these pixels, so one set of distances serves every photo.
/// </summary>
internal sealed class PersonCrop
{
    /// <summary>For a person of 1.7 m.</summary>
    public const float PixelsPerMetre = 590;

    // BlazePose's crop has this side around a person who is 1,000 pixels tall.
    private const float CropSide = 1280;

    // A sharp photo is kept at up to twice the working size for the texture.
    private const float MaxDetail = 2;

    private readonly Grid<Vector3> _detail;
    private readonly Vector2 _origin;

    public PersonCrop(Photo photo, PersonDetection person)
    {
        (Photo, Person) = (photo, person);
        var area = AreaAround(person, photo.Picture);
        _origin = new(area.X, area.Y);
        Scale = CropSide / person.NextCrop.Side;
        var working = Resample(photo.Picture, area, Scale);
        Colours = ToGrid(working, pixel => pixel.Rgb());
        Alpha = ToGrid(working, pixel => pixel.A / 255f);
        _detail = Scale >= 1
            ? Colours
            : ToGrid(Resample(photo.Picture, area, MathF.Min(1, Scale * MaxDetail)), pixel => pixel.Rgb());
        Landmarks = Array.ConvertAll(
            person.Landmarks, landmark => landmark with { Position = (landmark.Position - _origin) * Scale });
        Palette = new(Colours);
        IsHalfBody = Suitability.IsHalfBody(photo, person);
    }

    public Photo Photo { get; }

    public PersonDetection Person { get; }

    /// <summary>Crop pixels per pixel of the decoded photo.</summary>
    public float Scale { get; }

    public Grid<Vector3> Colours { get; }

    public Grid<float> Alpha { get; }

    public Palette Palette { get; }

    public Landmark[] Landmarks { get; }

    public bool IsHalfBody { get; }

    public int Width => Colours.Width;

    public int Height => Colours.Height;

    /// <summary>Pixels of <see cref="Sample"/>'s source per crop pixel.</summary>
    public float Detail => (float)_detail.Height / Height;

    public Vector2 this[int landmark] => Landmarks[landmark].Position;

    public Vector3 Sample(Vector2 pixel) => _detail.SampleBicubic(pixel * new Vector2((float)_detail.Width / Width, Detail));

    public float MaskLogit(Vector2 pixel) => Person.MaskLogit(ToPhoto(pixel));

    public Vector2 ToPhoto(Vector2 pixel) => _origin + pixel / Scale;

    public Vector2 FromPhoto(Vector2 pixel) => (pixel - _origin) * Scale;

    /// <summary>The pixel's position in the upright photo at its full size.</summary>
    public Vector2 ToFullPhoto(Vector2 pixel) => ToPhoto(pixel) * Photo.FullHeight / Photo.Picture.Height;

    private static Rectangle AreaAround(PersonDetection person, Picture picture)
    {
        // The margin round the mask and the landmarks, as a share of the side of BlazePose's crop.
        const float MarginShare = 0.06f;
        var (crop, logits, _) = person.Passes[0];
        var points = Enumerable.Range(0, logits.Cells.Length).Where(cell => logits.Cells[cell] > 0)
            .Select(cell => crop.ToPicture(new Vector2(cell % logits.Width, cell / logits.Width) / logits.Width))
            .Concat(person.Landmarks.Select(landmark => landmark.Position)).ToArray();
        var margin = new Vector2(MarginShare * crop.Side);
        var (low, high) = (points.Aggregate(Vector2.Min) - margin, points.Aggregate(Vector2.Max) + margin);
        return Rectangle.Intersect(
            Rectangle.FromLTRB((int)low.X, (int)low.Y, (int)high.X, (int)high.Y),
            new(0, 0, picture.Width, picture.Height));
    }

    private static Picture Resample(Picture picture, Rectangle area, float scale)
    {
        using var image = picture.AsImage();
        var (width, height) = ((int)MathF.Round(area.Width * scale), (int)MathF.Round(area.Height * scale));
        using var resized = image.Clone(context => context.Crop(area).Resize(width, height, KnownResamplers.CatmullRom));
        return Picture.From(resized);
    }

    private static Grid<T> ToGrid<T>(Picture picture, Func<SixLabors.ImageSharp.PixelFormats.Rgba32, T> value) =>
        new(picture.Width, picture.Height, (x, y) => value(picture[x, y]));
}
