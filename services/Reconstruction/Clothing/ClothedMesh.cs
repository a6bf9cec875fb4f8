using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>The mesh that is being dressed: the body's vertices, then the face's, then a skirt's, then the hair's.</summary>
/// <param name="Bare">The same before inflation, where a vertex's position still tells which part of the body it is.</param>
/// <param name="Wrap">The hem of a garment that wraps both legs, if there is one.</param>
internal sealed record ClothedMesh(Rig Rig, Rig Bare, int[] Triangles, BodyPart[] Parts, HeadFrame Head, Hem? Wrap)
{
    // Heights from the pelvis, in metres, between which a skirt goes from held to loose.
    private const float Waist = 0.05f, Thighs = -0.2f;

    // The same for hair, from the eyes.
    private const float Ears = -0.03f, Tips = -0.3f;

    // Cloth this many metres off the body is as baggy as it gets.
    private const float Baggy = 0.03f;

    /// <summary>The skirt's height above the floor in the bind pose.</summary>
    public float? Hem { get; } = Wrap?.Height(Bare);

    /// <summary>Each vertex's mirror image on the other side, for the body and the face.</summary>
    public int[] Mirror { get; init; } = [];

    /// <summary>The vertices of the dense landmarks; none if the body model's face is kept.</summary>
    public Range Face { get; init; }

    /// <summary>For the first vertices: how freely each swings as part of a jacket, from 0 to 1.</summary>
    public float[] JacketSwing { get; init; } = [];

    public int VertexCount => Parts.Length;

    public static ClothedMesh Of(FittedModel fitted, Rig body, Hem? wrap) =>
        new(body, body, fitted.Model.Triangles, fitted.Parts, HeadFrame.Of(fitted.Model, body), wrap)
        {
            Mirror = fitted.Mirror,
        };

    public bool HasOwnFace => Face.End.Value > 0;

    public bool IsFace(int vertex) => vertex >= Face.Start.Value && vertex < Face.End.Value;

    /// <summary>With one more surface. Alpha-blended triangles stay last, so that they are drawn last.</summary>
    public ClothedMesh With(BodyPart part, Vector3[] vertices, int[] triangles, SkinWeights[] weights)
    {
        var opaque = part.IsTranslucent() ? Triangles.Length : Triangles.Count(corner => !Parts[corner].IsTranslucent());
        Rig Extended(Rig rig) => rig with { Vertices = [.. rig.Vertices, .. vertices], Weights = [.. rig.Weights, .. weights] };
        return this with
        {
            Rig = Extended(Rig),
            Bare = Extended(Bare),
            Triangles = [.. Triangles[..opaque], .. triangles.Select(corner => corner + VertexCount), .. Triangles[opaque..]],
            Parts = [.. Parts, .. vertices.Select(_ => part)],
        };
    }

    /// <summary>As in <see cref="Avatar.Looseness"/>.</summary>
    public float[] Looseness() =>
    [
        .. Rig.Vertices.Select((point, vertex) => Parts[vertex] switch
        {
            BodyPart.Skirt => Easing.SmoothStep(Waist, Thighs, point.Y - Rig.BindPose.Root.Y),
            BodyPart.Hair or BodyPart.HairCard => Easing.SmoothStep(Ears, Tips, point.Y - Head.Centre.Y),
            BodyPart.Head or BodyPart.Headwear => 0,
            _ when JacketSwing.ElementAtOrDefault(vertex) > 0 => float.Lerp(Avatar.SwingThreshold, 1, JacketSwing[vertex]),
            _ => Avatar.SwingThreshold * Easing.SmoothStep(0, Baggy, Vector3.Distance(point, Bare.Vertices[vertex])),
        }),
    ];
}

/// <summary>The features of a fitted head, in the bind pose.</summary>
/// <param name="Centre">Between the ears, at the height of the eyes.</param>
/// <param name="Eye">The left one, from the centre, as are the rest.</param>
internal readonly record struct HeadFrame(Vector3 Centre, Vector3 Eye, Vector3 Nose, Vector3 MouthCorner, Vector3 Chin)
{
    public static HeadFrame Of(BodyModel model, Rig body) => Of(marker => body.Vertices[model[marker]]);

    public static HeadFrame Of(Func<Marker, Vector3> at)
    {
        var centre = new Vector3(0, at(Marker.LeftEye).Y, at(Marker.LeftEar).Z);
        return new(
            centre, at(Marker.LeftEye) - centre, at(Marker.Nose) - centre, at(Marker.LeftMouth) - centre,
            at(Marker.Chin) - centre);
    }

    /// <summary>1 over the eyes, nose and mouth, fading to 0 around them.</summary>
    public float Features(Vector3 point)
    {
        // They fill an ellipse. Its half-width is this many times an eye's distance from the midline.
        const float WidthInEyes = 1.6f;

        // Its middle lies below the eyes by the mouth's drop divided by this.
        const float MiddleDivisor = 2.5f;

        // Shares of the ellipse's radii, between which they fade.
        const float Inside = 0.95f, Outside = 1.3f;
        var offset = point - Centre;
        var fromMiddle =
            new Vector2(offset.X / (WidthInEyes * Eye.X), (offset.Y - MouthCorner.Y / MiddleDivisor) / MouthCorner.Y).Length();
        return offset.Z > Eye.Z / 2 ? Easing.SmoothStep(Outside, Inside, fromMiddle) : 0;
    }

    /// <summary>Whether a point of the head or neck is on the face or throat, where no hair stands out.</summary>
    public bool IsFace(Vector3 point)
    {
        const float Brow = 0.04f; // Metres above the eyes.
        const float Cheeks = 0.028f; // Metres in front of the ears.
        const float Jaw = 0.02f; // Metres from the chin up to the jaw's corner.
        var offset = point - Centre;
        return offset.Y < Brow && offset.Z > (offset.Y < Chin.Y + Jaw ? 0 : Cheeks);
    }
}
