using System.Runtime.Intrinsics;
using Reenact.Body;
using Reenact.Graphics;
using static Reenact.Rendering.VertexFeatures;

namespace Reenact.Rendering;

/// <summary>The features for weights of version 1: each vertex's geometry now, and its geometry and shade in the photo.</summary>
internal sealed class VertexFeaturesV1 : IVertexFeatures
{
    /// <summary>The first of three channels.</summary>
    public const int PhotoNormal = 12;

    private readonly FeatureVector[] _poseInvariant;

    public VertexFeaturesV1(Avatar avatar)
    {
        // After this much Laplacian smoothing, the U-Net sees colour too coarsely to wash out a print by shading it.
        const int SmoothingRounds = 24, GarmentRounds = 120, SkyRays = 20;
        var triangles = avatar.Surface.Triangles;
        var (posed, graph) = (avatar.AsPhotographed(), new MeshGraph(avatar.Rig.Vertices.Length, triangles));
        var (normals, texels) = (Normals.Of(posed, triangles), TexelsAtVertices(avatar));
        var shadows = new PointShadows(
            triangles.Chunk(3).Select(corners => (posed[corners[0]], posed[corners[1]], posed[corners[2]])));
        var toCamera = Quaternion.Conjugate(avatar.PhotoCamera.Rotation);
        // Occlusion in the photo's pose: ambient, of a light from the left, and of a light from the right.
        var (left, right) = (LitFrom(-1), LitFrom(1));
        var occlusion = shadows.AmbientVisibility(posed, normals, SkyRays)
            .Select((open, vertex) => Vector3.One - new Vector3(open, left[vertex], right[vertex]));
        var shaded = graph.Smooth([.. occlusion], 2);
        var colours = graph.Smooth(Array.ConvertAll(texels, texel => texel.AsVector3()), SmoothingRounds);
        var brightness = Array.ConvertAll(texels, texel =>
            new Vector3(MathF.Log(Colours.Luma(texel.AsVector3()) + 0.04f), 1, 0) * texel.W);
        var localMean = graph.Smooth(brightness, GarmentRounds);

        _poseInvariant = new FeatureVector[posed.Length];
        var appearance = new FeatureVector[posed.Length];
        for (var vertex = 0; vertex < posed.Length; vertex++)
        {
            var (seen, normal, colour) = (texels[vertex].W, Vector3.Transform(normals[vertex], toCamera), colours[vertex]);
            var shade = shaded[vertex] * seen;
            _poseInvariant[vertex] = FeatureVector.Of([
                0, 0, 0, 0, 1, 1 - seen, 2 * shade.X, (shade.Y + shade.Z) / 2, colour.X, colour.Y, colour.Z,
                avatar.Looseness[vertex], normal.X * seen, normal.Y * seen, normal.Z * seen, shade.Y - shade.Z]);
            // Where a garment is lighter than its local mean tells where the light stood.
            var relief = MathF.Tanh(4 * (brightness[vertex].X - seen * localMean[vertex].X / (localMean[vertex].Y + 1e-4f)));
            appearance[vertex] = FeatureVector.Of([
                normal.X, normal.Y, normal.Z, relief, 1, 1 - seen, 2 * shade.X, MathF.Abs(relief),
                texels[vertex].X, texels[vertex].Y, texels[vertex].Z, 6 * relief * shade.X,
                4 * relief * normal.X, 4 * relief * normal.Y, 4 * relief * (normal.Z - 0.75f), 2 * relief * (shade.Y - shade.Z)]);
        }

        Appearance = GBuffer.Draw(new(posed, avatar.PhotoCamera), triangles, appearance, 2 * CellMetres);

        float[] LitFrom(int side) => shadows.Lit(
            posed, normals, Vector3.Transform(Vector3.Normalize(new(0.8f * side, 0.5f, 0.7f)), avatar.PhotoCamera.Rotation));
    }

    public GBuffer Appearance { get; }

    public FeatureVector[] In(Illumination lit)
    {
        var (frame, normals, centroid) = (lit.Frame, lit.Normals, GBuffer.Centroid(lit.Frame.Vertices));
        var toCamera = Matrix4x4.CreateFromQuaternion(Quaternion.Conjugate(frame.Camera.Rotation));
        var features = new FeatureVector[_poseInvariant.Length];
        for (var vertex = 0; vertex < features.Length; vertex++)
        {
            var now = new Vector4(
                Vector3.Transform(normals[vertex], toCamera),
                DepthScale * Vector3.Transform(frame.Vertices[vertex] - centroid, toCamera).Z);
            features[vertex] = _poseInvariant[vertex] with { Low = _poseInvariant[vertex].Low.WithLower(now.AsVector128()) };
        }

        return features;
    }
}
