using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Rendering;

/// <summary>The input features that one version of the networks takes of an avatar.</summary>
internal interface IVertexFeatures
{
    /// <summary>The person as the photo shows them, for the appearance encoder.</summary>
    GBuffer Appearance { get; }

    /// <summary>For the U-Net: each vertex's features in one frame.</summary>
    FeatureVector[] In(Illumination lit);
}

/// <summary>
/// Each vertex's geometry and light in a frame, and how the photo's light differed from ours. The normal's x is measured towards
/// the key light, so the appearance code tells how hard the photo's light was, and cannot bring its direction into another scene.
/// </summary>
internal sealed class VertexFeatures : IVertexFeatures
{
    public const float CellMetres = 0.0125f, DepthScale = 4;

    /// <summary>Channels of <see cref="In"/>. The normal and the colour take three each.</summary>
    public const int Normal = 0, Depth = 3, Coverage = 4, Unseen = 5, Colour = 8;

    private readonly (Vector4 Colour, float Looseness, float Height, float HeadWeight)[] _poseInvariant;

    public VertexFeatures(Avatar avatar, PersonLighting lighting)
    {
        // After this much Laplacian smoothing, the U-Net sees colour too coarsely to wash out a print by shading it.
        const int SmoothingRounds = 24;
        var (rig, texels, photo) = (avatar.Rig, TexelsAtVertices(avatar), lighting.Photo);
        var colours = new MeshGraph(texels.Length, avatar.Surface.Triangles)
            .Smooth(Array.ConvertAll(texels, texel => texel.AsVector3()), SmoothingRounds);
        _poseInvariant = [.. colours.Select((colour, vertex) => (
            new Vector4(colour, photo.Samples[vertex].Seen), avatar.Looseness[vertex],
            rig.Vertices[vertex].Y - rig.BindPose.Root.Y, rig.Weights[vertex].WeightOf(Joint.Head)))];

        // The encoder averages over the person. Products with the light's residual then give it correlations with each feature.
        var photoLit = lighting.Of(photo.Frame, photo.Key);
        Appearance = GBuffer.Draw(photo.Frame, avatar.Surface.Triangles, [.. In(photoLit).Select((own, vertex) =>
        {
            var (sample, low, high) = (photo.Samples[vertex], own.Low, own.High);
            var (seen, hue) = (sample.Seen, Hue(sample.Shown) - Hue(sample.Albedo));
            var residual = seen * MathF.Tanh(3 * (sample.LogLight - MathF.Log(photoLit.Shade(vertex))));
            return FeatureVector.Of([
                low[0] * seen, low[1] * seen, MathF.Abs(residual), residual, 1, 1 - seen,
                2 * residual * low[6], 2 * residual * low[7],
                8 * seen * (hue.X - hue.Z), 8 * residual * (hue.X - hue.Z), 2 * residual * high[5], 2 * residual * high[6],
                3 * residual * low[0], 3 * residual * low[1], 4 * residual * (low[2] - 0.75f), 3 * residual * (high[1] - 0.4f)]);
        })], 2 * CellMetres);
    }

    public GBuffer Appearance { get; }

    public FeatureVector[] In(Illumination lit)
    {
        var (frame, centroid) = (lit.Frame, GBuffer.Centroid(lit.Frame.Vertices));
        var toCamera = Matrix4x4.CreateFromQuaternion(Quaternion.Conjugate(frame.Camera.Rotation));
        var features = new FeatureVector[_poseInvariant.Length];
        for (var vertex = 0; vertex < features.Length; vertex++)
        {
            var normal = Vector3.Transform(lit.Normals[vertex], toCamera);
            var (colour, looseness, height, headWeight) = _poseInvariant[vertex];
            features[vertex] = FeatureVector.Of([
                normal.X * lit.Light.Side, normal.Y, normal.Z,
                DepthScale * Vector3.Transform(frame.Vertices[vertex] - centroid, toCamera).Z, 1, 1 - colour.W,
                lit.Direct(vertex) - 0.8f, 3 * (1 - lit.Visibility[vertex].Y), colour.X, colour.Y, colour.Z, looseness,
                1 - lit.Visibility[vertex].X, height, headWeight, 4 * (lit.Shade(vertex) - 0.9f)]);
        }

        return features;
    }

    /// <returns>The albedo around each vertex, and in W how much of it came from the photo, from 0 to 1.</returns>
    public static Vector4[] TexelsAtVertices(Avatar avatar)
    {
        var (corners, texCoords, texture) = avatar.Surface;
        var (sums, counts) = (new Vector4[avatar.Rig.Vertices.Length], new int[avatar.Rig.Vertices.Length]);
        for (var corner = 0; corner < corners.Length; corner++)
        {
            var first = corner / 3 * 3;
            var at = (texCoords[corner] + texCoords[first] + texCoords[first + 1] + texCoords[first + 2]) / 4;
            var x = Math.Min((int)(at.X * texture.Width), texture.Width - 1);
            var y = Math.Min((int)(at.Y * texture.Height), texture.Height - 1);
            sums[corners[corner]] += Colours.Unpack(texture[x, y]);
            counts[corners[corner]]++;
        }

        return [.. sums.Zip(counts, (sum, count) => sum / (255 * Math.Max(count, 1)))];
    }

    private static Vector3 Hue(Vector3 colour) => colour / (Colours.Luma(colour) + 40);
}
