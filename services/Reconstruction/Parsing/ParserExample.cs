using Reenact.Body;
using Reenact.Figures;
using Reenact.Graphics;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction;

/// <summary>An invented photo with its true labels, spoilt in the ways that real photos, mattes and landmarks are.</summary>
internal sealed record ParserExample(Grid<Vector3> Colours, Grid<float> Matte, Vector2[] Landmarks, Grid<Label> Labels)
{
    public const int Width = 112, Height = 208;

    public static ParserExample Of(DressedFigure figure, Random random)
    {
        var pose = PortraitPoses.Any(figure.Rig.Skeleton, random);
        var (distance, tall) = (random.Between(2.5f, 6), figure.Face[(int)Marker.LeftEye].Y + 0.12f);
        var scale = ParserInput.CellsPerMetre * 1.7f / tall * random.Between(0.86f, 1.14f);
        var target = pose.Root + random.Spread3(0.04f) - Vector3.UnitY * 0.03f;
        var camera = Camera.LookingAt(new(0, random.Between(0.5f, 1.7f), distance), target, scale * distance, Width, Height);
        var exposure = Photographer.Take(figure, pose, camera, Lighting.Any(random));
        var picture = exposure.Over(Surroundings.Any(random, scale, (int)camera.Project(Vector3.Zero).Y));
        var example = new ParserExample(
            new(Width, Height, (x, y) => picture[x, y].Rgb()), exposure.Colours.Map(pixel => pixel.W / 255),
            Locate(figure, pose, camera, random), exposure.Labels);
        if (random.Chance(0.2f))
            example.AddBag(random);
        example.SpoilMatte(random);
        example.SpoilColours(random);
        if (random.Chance(0.08f))
            example.CutOffBelow((int)(Height * random.Between(0.45f, 0.85f)));
        return example;
    }

    private static Vector2[] Locate(DressedFigure figure, Pose pose, Camera camera, Random random)
    {
        (int Landmark, int Joint, float Error)[] limbs =
        [
            (LeftShoulder, Joint.LeftShoulder, 0.015f), (LeftElbow, Joint.LeftElbow, 0.02f), (LeftWrist, Joint.LeftWrist, 0.02f),
            (LeftIndex, Joint.LeftHand, 0.025f), (LeftHip, Joint.LeftHip, 0.022f), (LeftKnee, Joint.LeftKnee, 0.022f),
            (LeftAnkle, Joint.LeftAnkle, 0.018f), (LeftToe, Joint.LeftFoot, 0.02f),
        ];
        var (joints, points) = (figure.Rig.Skeleton.Place(pose), new Vector3[Count]);
        foreach (var (landmark, joint, error) in limbs)
        {
            points[landmark] = joints[joint].Position + random.Spread3(error);
            points[Opposite(landmark)] = joints[Joint.Opposites[joint]].Position + random.Spread3(error);
        }

        var head = figure.Rig.SkinningFor(pose).Blend(new(Joint.Head, Vector4.UnitX));
        foreach (var (marker, landmark) in ((int[])[Nose, LeftEye, RightEye, LeftEar, RightEar, LeftMouth, RightMouth]).Index())
            points[landmark] = head.Apply(figure.Face[marker]) + random.Spread3(0.006f);
        return Array.ConvertAll(points, point => camera.Project(point).AsVector2());
    }

    private void AddBag(Random random)
    {
        var (from, fabric) = (
            Landmarks[random.Pick(LeftIndex, RightIndex, LeftHip)] + random.Spread3(5).AsVector2(), Fabrics.Any(random, 0.3f));
        var (bag, behind) = (new Grid<bool>(Width, Height), random.Chance(0.4f));
        bag.Stroke(from, from + new Vector2(random.Spread(8), random.Between(0, 20)), random.Between(2, 11), true);
        foreach (var cell in Enumerable.Range(0, bag.Cells.Length).Where(cell => bag.Cells[cell]))
        {
            if (Labels.Cells[cell] != Label.BareArm && !(behind && Labels.Cells[cell] != Label.Scene))
                (Colours.Cells[cell], Matte.Cells[cell], Labels.Cells[cell]) =
                    (fabric(new Vector3(cell % Width, cell / Width, 0) / ParserInput.CellsPerMetre), 1, Label.Scene);
        }
    }

    /// <summary>Real mattes close narrow gaps, take in bits of the scene, and lose bits of the person.</summary>
    private void SpoilMatte(Random random)
    {
        var (blurred, shift) = (Matte.Blur(random.Next(2, 6)), random.Spread3(20));
        var (closing, roughness) = (random.Pick(-1, -0.3f, 0.2f, 1), random.Pick(0, 0.15f, 0.4f));
        for (var cell = 0; cell < Matte.Cells.Length; cell++)
        {
            var noise = Noise.At(new Vector3(cell % Width, cell / Width, 0) / 12 + shift);
            var near = blurred.Cells[cell] + roughness * noise.X;
            Matte.Cells[cell] = noise.Y < closing && near > 0.55f ? 1 : near < 0.3f && roughness > 0 ? 0 : Matte.Cells[cell];
        }
    }

    private void SpoilColours(Random random)
    {
        var (contrast, saturation, grain) = (random.Between(0.8f, 1.25f), random.Between(0.65f, 1.2f), random.Between(0, 4));
        var (cast, haze) = (Vector3.One + random.Spread3(0.035f), random.Pick(0, 0, random.Between(0, 20)));
        foreach (ref var colour in Colours.Cells.AsSpan())
        {
            var luma = Graphics.Colours.Luma(colour);
            colour = Vector3.Lerp(new(luma), colour, saturation) * cast * MathF.Pow((luma + 5) / 160, contrast - 1);
            colour = Vector3.Clamp(colour + new Vector3(haze + random.Spread(grain)), Vector3.Zero, new(255));
        }
    }

    private void CutOffBelow(int row)
    {
        Colours.Cells.AsSpan(row * Width).Clear();
        Matte.Cells.AsSpan(row * Width).Clear();
        Labels.Cells.AsSpan(row * Width).Clear();
    }
}
