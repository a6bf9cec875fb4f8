using System.Runtime.Intrinsics;
using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Rendering;

/// <summary>What the networks are told of an avatar: how each vertex lies now, and how it lay and looked in the photo.</summary>
internal sealed class SurfaceTraits
{
    public const float CellMetres = 0.0125f, DepthScale = 4;

    /// <summary>Channels of <see cref="In"/>. The normals and the colour take three each.</summary>
    public const int Normal = 0, Depth = 3, Coverage = 4, Unseen = 5, Colour = 8, PhotoNormal = 12;

    /// <summary>The channels that change sign in a mirror, in both kinds of buffer.</summary>
    public static readonly int[] Sideways = [Normal, PhotoNormal, Traits.Count - 1];

    private readonly int[] triangles;
    private readonly Traits[] lasting;

    public SurfaceTraits(Avatar avatar)
    {
        // Rounds of smoothing over the mesh. The U-Net sees colour too coarsely to wash out a print by shading it.
        const int PrintRounds = 24, GarmentRounds = 120, SkyRays = 20;
        triangles = avatar.Surface.Triangles;
        var (posed, graph) = (avatar.AsPhotographed(), new MeshGraph(avatar.Rig.Vertices.Length, triangles));
        var (normals, texels) = (Normals.Of(posed, triangles), TexelsAtVertices(avatar));
        var shadows = new Shadows(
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

        lasting = new Traits[posed.Length];
        var appearance = new Traits[posed.Length];
        for (var vertex = 0; vertex < posed.Length; vertex++)
        {
            var (seen, then, colour) = (texels[vertex].W, Vector3.Transform(normals[vertex], toCamera), colours[vertex]);
            var shade = shaded[vertex] * seen;
            lasting[vertex] = Traits.Of([
                0, 0, 0, 0, 1, 1 - seen, 2 * shade.X, (shade.Y + shade.Z) / 2, colour.X, colour.Y, colour.Z,
                avatar.Looseness[vertex], then.X * seen, then.Y * seen, then.Z * seen, shade.Y - shade.Z]);
            // Where a garment is lighter than usual tells where the light stood.
            var relief = MathF.Tanh(4 * (brightness[vertex].X - seen * usual[vertex].X / (usual[vertex].Y + 1e-4f)));
            appearance[vertex] = Traits.Of([
                then.X, then.Y, then.Z, relief, 1, 1 - seen, 2 * shade.X, MathF.Abs(relief), texels[vertex].X, texels[vertex].Y,
                texels[vertex].Z, 6 * relief * shade.X, 4 * relief * then.X, 4 * relief * then.Y, 4 * relief * (then.Z - 0.75f),
                2 * relief * (shade.Y - shade.Z)]);
        }

        Appearance = GBuffer.Draw(new(posed, avatar.PhotoCamera), triangles, appearance, 2 * CellMetres);

        float[] LitFrom(int side) => shadows.Lit(
            posed, normals, Vector3.Transform(Vector3.Normalize(new(0.8f * side, 0.5f, 0.7f)), avatar.PhotoCamera.Rotation));
    }

    /// <summary>The person as the photo shows them, with the shape beneath, for the appearance encoder.</summary>
    public GBuffer Appearance { get; }

    /// <summary>For the U-Net, with each vertex's own <see cref="Depth"/>.</summary>
    public (GBuffer Buffer, float[] Depths) In(PosedFrame frame)
    {
        var (normals, middle) = (Normals.Of(frame.Vertices, triangles), GBuffer.Middle(frame.Vertices));
        var toCamera = Matrix4x4.CreateFromQuaternion(Quaternion.Conjugate(frame.Camera.Rotation));
        var traits = new Traits[lasting.Length];
        for (var vertex = 0; vertex < traits.Length; vertex++)
        {
            var now = new Vector4(
                Vector3.Transform(normals[vertex], toCamera),
                DepthScale * Vector3.Transform(frame.Vertices[vertex] - middle, toCamera).Z);
            traits[vertex] = lasting[vertex] with { Low = lasting[vertex].Low.WithLower(now.AsVector128()) };
        }

        return (GBuffer.Draw(frame, triangles, traits, CellMetres), Array.ConvertAll(traits, own => own.Low[Depth]));
    }

    /// <returns>The colour around each vertex, and how surely it was seen, from 0 to 1.</returns>
    private static Vector4[] TexelsAtVertices(Avatar avatar)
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
}
