using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Rendering;

/// <summary>What a version of the networks is told of an avatar.</summary>
internal interface IVertexFeatures
{
    /// <summary>The person as the photo shows them, for the appearance encoder.</summary>
    GBuffer Appearance { get; }

    /// <summary>For the U-Net: each vertex's traits in one frame.</summary>
    FeatureVector[] In(Illumination lit);
}

/// <summary>
/// How each vertex lies and is lit now, and how the photo's light differed from ours. Sideways is measured towards the key
/// light, so the code tells how hard the photo's light was, and cannot bring its direction into another scene.
/// </summary>
internal sealed class VertexFeatures : IVertexFeatures
{
    public const float CellMetres = 0.0125f, DepthScale = 4;

    /// <summary>Channels of <see cref="In"/>. The normal and the colour take three each.</summary>
    public const int Normal = 0, Depth = 3, Coverage = 4, Unseen = 5, Colour = 8;

    private readonly (Vector4 Colour, float Looseness, float Height, float OfHead)[] _lasting;

    public VertexFeatures(Avatar avatar, PersonLighting lighting)
    {
        // Rounds of smoothing over the mesh. The U-Net sees colour too coarsely to wash out a print by shading it.
        const int PrintRounds = 24;
        var (rig, texels, photo) = (avatar.Rig, TexelsAtVertices(avatar), lighting.Photo);
        var colours = new MeshGraph(texels.Length, avatar.Surface.Triangles)
            .Smooth(Array.ConvertAll(texels, texel => texel.AsVector3()), PrintRounds);
        _lasting = [.. colours.Select((colour, vertex) => (
            new Vector4(colour, photo.Samples[vertex].Seen), avatar.Looseness[vertex],
            rig.Vertices[vertex].Y - rig.BindPose.Root.Y, rig.Weights[vertex].WeightOf(Joint.Head)))];

        // Means of the products let the encoder see what the photo's light goes with.
        var then = lighting.Of(photo.Frame, photo.Key);
        Appearance = GBuffer.Draw(photo.Frame, avatar.Surface.Triangles, [.. In(then).Select((own, vertex) =>
        {
            var (sample, low, high) = (photo.Samples[vertex], own.Low, own.High);
            var (seen, hue) = (sample.Seen, Hue(sample.Shown) - Hue(sample.Lasting));
            var miss = seen * MathF.Tanh(3 * (sample.LogLight - MathF.Log(then.Shade(vertex))));
            return FeatureVector.Of([
                low[0] * seen, low[1] * seen, MathF.Abs(miss), miss, 1, 1 - seen, 2 * miss * low[6], 2 * miss * low[7],
                8 * seen * (hue.X - hue.Z), 8 * miss * (hue.X - hue.Z), 2 * miss * high[5], 2 * miss * high[6],
                3 * miss * low[0], 3 * miss * low[1], 4 * miss * (low[2] - 0.75f), 3 * miss * (high[1] - 0.4f)]);
        })], 2 * CellMetres);
    }

    public GBuffer Appearance { get; }

    public FeatureVector[] In(Illumination lit)
    {
        var (frame, middle) = (lit.Frame, GBuffer.Middle(lit.Frame.Vertices));
        var toCamera = Matrix4x4.CreateFromQuaternion(Quaternion.Conjugate(frame.Camera.Rotation));
        var traits = new FeatureVector[_lasting.Length];
        for (var vertex = 0; vertex < traits.Length; vertex++)
        {
            var (normal, (colour, looseness, height, ofHead)) =
                (Vector3.Transform(lit.Normals[vertex], toCamera), _lasting[vertex]);
            traits[vertex] = FeatureVector.Of([
                normal.X * lit.Light.Side, normal.Y, normal.Z,
                DepthScale * Vector3.Transform(frame.Vertices[vertex] - middle, toCamera).Z, 1, 1 - colour.W,
                lit.Direct(vertex) - 0.8f, 3 * (1 - lit.Exposure[vertex].Y), colour.X, colour.Y, colour.Z, looseness,
                1 - lit.Exposure[vertex].X, height, ofHead, 4 * (lit.Shade(vertex) - 0.9f)]);
        }

        return traits;
    }

    /// <returns>The colour around each vertex, and how surely it was seen, from 0 to 1.</returns>
    public static Vector4[] TexelsAtVertices(Avatar avatar)
    {
        var (corners, texCoords, texture) = avatar.Surface;
        var (sums, counts) = (new Vector4[avatar.Rig.Vertices.Length], new int[avatar.Rig.Vertices.Length]);
        for (var corner = 0; corner < corners.Length; corner++)
        {
            var first = corner / 3 * 3;
            var at = (texCoords[corner] + texCoords[first] + texCoords[first + 1] + texCoords[first + 2]) / 4;
            sums[corners[corner]] += Colours.Unpack(
                texture[
                    Math.Min((int)(at.X * texture.Width), texture.Width - 1),
                    Math.Min((int)(at.Y * texture.Height), texture.Height - 1)
                ]);
            counts[corners[corner]]++;
        }

        return [.. sums.Zip(counts, (sum, count) => sum / (255 * Math.Max(count, 1)))];
    }

    private static Vector3 Hue(Vector3 colour) => colour / (Colours.Luma(colour) + 40);
}
