using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Rendering;

/// <summary>The light that reconstruction took off a photo, found again from the avatar's two textures.</summary>
internal sealed class PhotoLight
{
    // Added to a luma before it divides, so that noise in black cloth stays small.
    private const float Black = 25;

    public PhotoLight(Avatar avatar)
    {
        // Rounds of smoothing over the mesh, which carry the light a little past what was seen, and the share at which it fades.
        const int Rounds = 3;
        const float Fade = 0.04f;
        var (surface, count) = (avatar.Surface, avatar.Rig.Vertices.Length);
        Frame = new(avatar.AsPhotographed(), avatar.PhotoCamera);
        var (photo, normals) = (surface.PhotoTexture ?? surface.Texture, Normals.Of(Frame.Vertices, surface.Triangles));
        var (shown, lasting, weights) = (new Vector3[count], new Vector3[count], new Vector3[count]);
        for (var first = 0; first < 3 * surface.FirstSheer; first += 3)
        {
            var middle = (surface.TexCoords[first] + surface.TexCoords[first + 1] + surface.TexCoords[first + 2]) / 3;
            var (x, y) = (Math.Min((int)(middle.X * photo.Width), photo.Width - 1),
                Math.Min((int)(middle.Y * photo.Height), photo.Height - 1));
            var seen = Math.Max(surface.Texture[x, y].A - 1, 0) / 254f;
            foreach (var vertex in surface.Triangles.AsSpan(first, 3))
            {
                shown[vertex] += photo[x, y].Rgb() * (seen * StudioLight.Shade(normals[vertex], Frame.Camera));
                lasting[vertex] += surface.Texture[x, y].Rgb() * surface.Cast * seen;
                weights[vertex] += new Vector3(seen, seen + Fade, 1);
            }
        }

        var graph = new MeshGraph(count, surface.Triangles);
        (shown, lasting, weights) = (graph.Smooth(shown, Rounds), graph.Smooth(lasting, Rounds), graph.Smooth(weights, Rounds));
        Samples = [.. weights.Select((weight, vertex) => new Sample(
            shown[vertex] / (weight.X + 1e-6f), lasting[vertex] / (weight.X + 1e-6f), weight.X / (weight.Z + 1e-6f),
            (1 + Fade) * weight.X / (weight.Y + 1e-6f)))];
        var toCamera = Quaternion.Conjugate(Frame.Camera.Rotation);
        Key = Estimate(Array.ConvertAll(normals, normal => Vector3.Transform(normal, toCamera)));
    }

    /// <summary>The person as photographed.</summary>
    public PosedFrame Frame { get; }

    /// <summary>For each vertex.</summary>
    public Sample[] Samples { get; }

    public KeyLight Key { get; }

    /// <summary>What makes a vertex look as in the photo, when it is lit as there.</summary>
    /// <param name="then">The touch that it has in the photo's pose.</param>
    public ColourCorrection Restoring(int vertex, ColourCorrection then)
    {
        var (shown, lasting, _, reach) = Samples[vertex];
        var drawn = lasting * then.Tone.W + then.Tone.AsVector3();
        var gain = (Colours.Luma(shown) + Black) / (Colours.Luma(drawn) + Black);
        return new(Vector4.Lerp(Vector4.UnitW, new(shown - drawn * gain, gain), reach), 0);
    }

    /// <summary>Fits the logarithm of the light to the normal, and leans the usual light the way that it grows.</summary>
    private KeyLight Estimate(Vector3[] normals)
    {
        // Daylight comes from above. The slope is understated, as the lasting texture keeps some of the light.
        const float Lean = 2.5f, LowestSine = 0.45f, Doubt = 20;
        var usual = new Vector3(0, 0.45f, 0.8f);
        var (curvature, slope) = (Matrix4x4.Identity * Doubt, Vector4.Zero);
        foreach (var (sample, normal) in Samples.Zip(normals))
        {
            var row = new Vector4(normal, 1);
            slope += row * (sample.Seen * sample.LogLight);
            curvature += Matrix4x4.Create(row * row.X, row * row.Y, row * row.Z, row) * sample.Seen;
        }

        Matrix4x4.Invert(curvature, out var inverse);
        var growth = Vector4.Transform(slope, inverse).AsVector2();
        var way = Vector3.Normalize(usual + new Vector3(Lean * growth, 0));
        return new(
            Vector3.Normalize(way with { Y = MathF.Max(way.Y, LowestSine) }), Math.Clamp(0.25f + growth.Length(), 0.3f, 0.6f));
    }

    /// <summary>The colours round a vertex, where the photo showed it.</summary>
    /// <param name="Seen">The share of it that did show.</param>
    /// <param name="Reach">The same, but 1 wherever enough showed to tell its light.</param>
    internal readonly record struct Sample(Vector3 Shown, Vector3 Lasting, float Seen, float Reach)
    {
        public float LogLight => MathF.Log((Colours.Luma(Shown) + Black) / (Colours.Luma(Lasting) + Black));
    }
}
