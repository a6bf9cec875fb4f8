using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>The mesh that is being dressed: the body's vertices, then a skirt's, then the hair's.</summary>
/// <param name="Bare">The same before any push, where a vertex's place still tells what it is.</param>
/// <param name="Wrap">What wraps both legs, if anything does.</param>
internal sealed record Figure(Rig Rig, Rig Bare, int[] Triangles, BodyPart[] Parts, HeadFrame Head, Hem? Wrap)
{
    /// <summary>The skirt's height above the floor in the bind pose.</summary>
    public float? Hem { get; } = Wrap?.Height(Bare);

    public int VertexCount => Parts.Length;

    public static Figure Of(FittedModel fitted, Rig body, Hem? wrap) =>
        new(body, body, fitted.Model.Triangles, fitted.Parts, HeadFrame.Of(fitted.Model, body), wrap);

    /// <summary>With one more surface.</summary>
    public Figure With(BodyPart part, Vector3[] vertices, int[] triangles, SkinWeights[] weights)
    {
        Rig Extended(Rig rig) => rig with { Vertices = [.. rig.Vertices, .. vertices], Weights = [.. rig.Weights, .. weights] };
        return this with
        {
            Rig = Extended(Rig),
            Bare = Extended(Bare),
            Triangles = [.. Triangles, .. triangles.Select(corner => corner + VertexCount)],
            Parts = [.. Parts, .. vertices.Select(_ => part)],
        };
    }

    /// <summary>As in <see cref="Avatar.Looseness"/>.</summary>
    public float[] Looseness() =>
    [
        .. Rig.Vertices.Select((point, vertex) => Parts[vertex] switch
        {
            BodyPart.Skirt => Ramp.Smooth(0.05f, -0.2f, point.Y - Rig.BindPose.Root.Y),
            BodyPart.Hair => Ramp.Smooth(-0.03f, -0.3f, point.Y - Head.Centre.Y),
            BodyPart.Head or BodyPart.Locks => 0,
            _ => 0.5f * Ramp.Smooth(0, 0.03f, Vector3.Distance(point, Bare.Vertices[vertex])),
        }),
    ];
}

/// <summary>The features of a fitted head, in the bind pose.</summary>
/// <param name="Centre">Between the ears, at the height of the eyes.</param>
/// <param name="Eye">The left one, from the centre, as are the rest.</param>
internal readonly record struct HeadFrame(Vector3 Centre, Vector3 Eye, Vector3 Nose, Vector3 MouthCorner, Vector3 Chin)
{
    public static HeadFrame Of(BodyModel model, Rig body)
    {
        Vector3 At(Marker marker) => body.Vertices[model[marker]];
        var centre = new Vector3(0, At(Marker.LeftEye).Y, At(Marker.LeftEar).Z);
        return new(
            centre,
            At(Marker.LeftEye) - centre,
            At(Marker.Nose) - centre,
            At(Marker.LeftMouth) - centre,
            At(Marker.Chin) - centre);
    }

    /// <summary>1 over the eyes, nose and mouth, fading to 0 around them.</summary>
    public float Features(Vector3 point)
    {
        var offset = point - Centre;
        var fromMiddle = new Vector2(offset.X / (1.6f * Eye.X), (offset.Y - MouthCorner.Y / 2.5f) / MouthCorner.Y).Length();
        return offset.Z > Eye.Z / 2 ? Ramp.Smooth(1.3f, 0.95f, fromMiddle) : 0;
    }

    /// <summary>Whether a point of the head or neck is on the face or throat, where no hair stands out.</summary>
    public bool IsFace(Vector3 point)
    {
        const float BrowMetres = 0.04f, BeforeEarsMetres = 0.028f, ThroatMetres = 0.0f;
        var offset = point - Centre;
        return offset.Y < BrowMetres && offset.Z > (offset.Y < Chin.Y + 0.02f ? ThroatMetres : BeforeEarsMetres);
    }
}
