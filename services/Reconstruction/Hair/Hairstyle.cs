using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>The hair that a photo shows. With short hair, a beard is left out.</summary>
/// <param name="Drop">How far below the eyes it hangs clear of the skull, in metres; 0 if it is cropped.</param>
/// <param name="Pixels">Each with its place in metres from between the ears: across the head, and up.</param>
internal sealed record Hairstyle(HairLength Length, float Drop, (Vector2 Pixel, Vector2 Place)[] Pixels)
{
    private const int Stride = 2;
    private const float SampleArea = Stride * Stride / (Subject.PixelsPerMetre * Subject.PixelsPerMetre);

    // In square metres: less hair than this is a wisp, or a mistake.
    private const float LeastArea = 0.0022f;

    // Hair that disappears behind the shoulders is taken to reach this far below the eyes, or if little shows, that far.
    private const float UsualLongDrop = 0.26f, ShoulderDrop = 0.2f;

    // From between the ears, and from the cloth beneath.
    private const float RootMetres = 0.16f, BesideNeck = 0.05f, Touching = 0.015f;

    /// <param name="told">What the user says that it is.</param>
    public static Hairstyle Of(Labels labels, BodyState body, BodyModel model, Camera camera, HairLength? told)
    {
        var head = HeadFrame.Of(model, body.Rig);
        var onHead = body.Rig.SkinningFor(body.Pose).Blend(new(Joint.Head, Vector4.UnitX));
        Vector2 Screen(Vector3 offset) => camera.Project(onHead.Apply(head.Centre + offset)).AsVector2();
        var (centre, chin) = (Screen(Vector3.Zero), Screen(head.Chin));
        // Hair hangs by gravity, but a tilted head carries it along.
        var up = Vector2.Normalize(Vector2.Normalize(Screen(Vector3.UnitY) - centre) + new Vector2(body.Up.X, -body.Up.Y));
        var scale = camera.FocalPixels / camera.Project(onHead.Apply(head.Centre)).Z;
        Vector2 Place(Vector2 pixel) =>
            new Vector2(Vector2.Cross(up, pixel - centre), Vector2.Dot(up, pixel - centre)) / scale;
        var face = Place((chin + Screen(head.MouthCorner with { X = 0, Z = head.Chin.Z - 0.03f })) / 2);
        bool IsBeard(Vector2 place) =>
            body.Gaze.Z > -0.5f && place.Y < 0 && ((place - face) / new Vector2(0.062f, 0.11f)).Length() < 1;
        var all = labels.Where(label => label is Label.Hair or Label.Hat, Stride)
            .Select(pixel => (Pixel: pixel, Place: Place(pixel)))
            .Where(hair => MathF.Abs(hair.Place.X) < 0.26f && hair.Place.Y > -0.65f).ToArray();
        // What does not grow from the head is a scarf or a fur that the parser has taken for hair.
        var regions = labels.Map.Map(label => label is Label.Hair or Label.Hat).Regions().Labels;
        var rooted = all.Where(hair => hair.Place.Length() < RootMetres).Select(hair => regions.At(hair.Pixel)).ToHashSet();
        all = Array.FindAll(all, hair => rooted.Contains(regions.At(hair.Pixel)));
        var pixels = Array.FindAll(all, hair => !IsBeard(hair.Place));

        var drops = pixels.Where(hair =>
            labels.At(hair.Pixel) == Label.Hair && hair.Place.Y < -0.03f && hair.Place.Length() > 0.095f)
            .Select(hair => -hair.Place.Y).OrderDescending().ToArray();
        var drop = drops.ElementAtOrDefault((int)(LeastArea / SampleArea / 2));
        // Hair that reaches the shoulders may go on behind them, however little of it hangs below the chin.
        var resting = pixels.Count(hair => labels.At(hair.Pixel) == Label.Hair && hair.Place.Y < 0.8f * head.Chin.Y
            && MathF.Abs(hair.Place.X) > BesideNeck
            && labels.At(hair.Pixel - up * (Touching * Subject.PixelsPerMetre)).IsCloth());
        var hanging = drops.Count(below => below > -head.Chin.Y) * SampleArea;
        var isLong = hanging + 2 * resting * SampleArea > LeastArea;
        return (told ?? (isLong ? HairLength.Long : HairLength.Short)) == HairLength.Long
            ? new(HairLength.Long,
                MathF.Max(drop + 0.03f, told is null && hanging < 2 * LeastArea ? ShoulderDrop : UsualLongDrop), all)
            : new(HairLength.Short, told is null || !isLong ? MathF.Min(drop, 0.01f - head.Chin.Y) : 0,
                Array.FindAll(pixels, hair => !isLong || hair.Place.Y > head.Chin.Y));
    }

    /// <summary>Half the hair's width around a height above the eyes; null where little of it shows.</summary>
    public float? HalfWidthAt(float height)
    {
        const float BandMetres = 0.02f;
        var across = Pixels
            .Where(hair => MathF.Abs(hair.Place.Y - height) < BandMetres)
            .Select(hair => hair.Place.X)
            .Order()
            .ToArray();
        return across.Length * SampleArea < LeastArea / 2
            ? null
            : (across[^(1 + across.Length / 30)] - across[across.Length / 30]) / 2;
    }
}
