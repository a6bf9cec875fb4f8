using System.Runtime.Intrinsics;
using Reenact.Body;
using Reenact.Graphics;
using static Reenact.Rendering.VertexFeatures;

namespace Reenact.Rendering;

/// <summary>What weights of version 1 are told: how each vertex lies now, and how it lay and was shaded in the photo.</summary>
internal sealed class VertexFeaturesV1 : IVertexFeatures
{
    /// <summary>The first of three channels.</summary>
    public const int PhotoNormal = 12;

    private readonly FeatureVector[] _lasting;

    public VertexFeaturesV1(Avatar avatar)
    {
        // Rounds of smoothing over the mesh. The U-Net sees colour too coarsely to wash out a print by shading it.
        const int PrintRounds = 24, GarmentRounds = 120, SkyRays = 20;
        var triangles = avatar.Surface.Triangles;
        var (posed, graph) = (avatar.AsPhotographed(), new MeshGraph(avatar.Rig.Vertices.Length, triangles));
        var (normals, texels) = (Normals.Of(posed, triangles), TexelsAtVertices(avatar));
        var shadows = new PointShadows(
            triangles.Chunk(3).Select(corners => (posed[corners[0]], posed[corners[1]], posed[corners[2]])));
        var toCamera = Quaternion.Conjugate(avatar.PhotoCamera.Rotation);
        // How much of the sky, and of a light from the left and from the right, was shaded off in the photo.
        var (left, right) = (LitFrom(-1), LitFrom(1));
        var shaded = graph.Smooth(
            [
                .. shadows
                    .Openness(posed, normals, SkyRays)
                    .Select((open, vertex) => Vector3.One - new Vector3(open, left[vertex], right[vertex])),
            ],
            2);
        var colours = graph.Smooth(Array.ConvertAll(texels, texel => texel.AsVector3()), PrintRounds);
        var brightness = Array.ConvertAll(texels, texel =>
            new Vector3(MathF.Log(Colours.Luma(texel.AsVector3()) + 0.04f), 1, 0) * texel.W);
        var usual = graph.Smooth(brightness, GarmentRounds);

        _lasting = new FeatureVector[posed.Length];
        var appearance = new FeatureVector[posed.Length];
        for (var vertex = 0; vertex < posed.Length; vertex++)
        {
            var (seen, then, colour) = (texels[vertex].W, Vector3.Transform(normals[vertex], toCamera), colours[vertex]);
            var shade = shaded[vertex] * seen;
            _lasting[vertex] = FeatureVector.Of([
                0, 0, 0, 0, 1, 1 - seen, 2 * shade.X, (shade.Y + shade.Z) / 2, colour.X, colour.Y, colour.Z,
                avatar.Looseness[vertex], then.X * seen, then.Y * seen, then.Z * seen, shade.Y - shade.Z]);
            // Where a garment is lighter than usual tells where the light stood.
            var relief = MathF.Tanh(4 * (brightness[vertex].X - seen * usual[vertex].X / (usual[vertex].Y + 1e-4f)));
            appearance[vertex] = FeatureVector.Of([
                then.X, then.Y, then.Z, relief, 1, 1 - seen, 2 * shade.X, MathF.Abs(relief), texels[vertex].X, texels[vertex].Y,
                texels[vertex].Z, 6 * relief * shade.X, 4 * relief * then.X, 4 * relief * then.Y, 4 * relief * (then.Z - 0.75f),
                2 * relief * (shade.Y - shade.Z)]);
        }

        Appearance = GBuffer.Draw(new(posed, avatar.PhotoCamera), triangles, appearance, 2 * CellMetres);

        float[] LitFrom(int side) => shadows.Lit(
            posed, normals, Vector3.Transform(Vector3.Normalize(new(0.8f * side, 0.5f, 0.7f)), avatar.PhotoCamera.Rotation));
    }

    public GBuffer Appearance { get; }

    public FeatureVector[] In(Illumination lit)
    {
        var (frame, normals, middle) = (lit.Frame, lit.Normals, GBuffer.Middle(lit.Frame.Vertices));
        var toCamera = Matrix4x4.CreateFromQuaternion(Quaternion.Conjugate(frame.Camera.Rotation));
        var traits = new FeatureVector[_lasting.Length];
        for (var vertex = 0; vertex < traits.Length; vertex++)
        {
            var now = new Vector4(
                Vector3.Transform(normals[vertex], toCamera),
                DepthScale * Vector3.Transform(frame.Vertices[vertex] - middle, toCamera).Z);
            traits[vertex] = _lasting[vertex] with { Low = _lasting[vertex].Low.WithLower(now.AsVector128()) };
        }

        return traits;
    }
}
