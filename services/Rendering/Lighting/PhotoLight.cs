using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Rendering;

/// <summary>
/// The light that reconstruction removed from a photo, estimated again from the avatar's albedo and photo texture.
/// </summary>
internal sealed class PhotoLight
{
    // Added to a luma before it divides, so that noise in black cloth stays small.
    private const float LumaOffset = 25;

    public PhotoLight(Avatar avatar)
    {
        // Rounds of Laplacian smoothing, which carry the light a little past what was seen.
        const int Rounds = 3;

        // The light fades out where less than this fraction of a vertex's surroundings was seen.
        const float Fade = 0.04f;
        var (surface, count) = (avatar.Surface, avatar.Rig.Vertices.Length);
        Frame = new(avatar.AsPhotographed(), avatar.PhotoCamera);
        var (photo, normals) = (surface.PhotoTexture ?? surface.Texture, Normals.Of(Frame.Vertices, surface.Triangles));
        var (shown, albedo, weights) = (new Vector3[count], new Vector3[count], new Vector3[count]);
        for (var first = 0; first < 3 * surface.FirstTranslucent; first += 3)
        {
            var middle = (surface.TexCoords[first] + surface.TexCoords[first + 1] + surface.TexCoords[first + 2]) / 3;
            var x = Math.Min((int)(middle.X * photo.Width), photo.Width - 1);
            var y = Math.Min((int)(middle.Y * photo.Height), photo.Height - 1);
            var seen = Math.Max(surface.Texture[x, y].A - 1, 0) / 254f;
            foreach (var vertex in surface.Triangles.AsSpan(first, 3))
            {
                shown[vertex] += photo[x, y].Rgb() * (seen * StudioLight.Shade(normals[vertex], Frame.Camera));
                albedo[vertex] += surface.Texture[x, y].Rgb() * surface.ColourCast * seen;
                weights[vertex] += new Vector3(seen, seen + Fade, 1);
            }
        }

        var graph = new MeshGraph(count, surface.Triangles);
        (shown, albedo, weights) = (graph.Smooth(shown, Rounds), graph.Smooth(albedo, Rounds), graph.Smooth(weights, Rounds));
        Samples = [.. weights.Select((weight, vertex) => new Sample(
            shown[vertex] / (weight.X + 1e-6f), albedo[vertex] / (weight.X + 1e-6f), weight.X / (weight.Z + 1e-6f),
            (1 + Fade) * weight.X / (weight.Y + 1e-6f)))];
        var toCamera = Quaternion.Conjugate(Frame.Camera.Rotation);
        Key = Estimate(Array.ConvertAll(normals, normal => Vector3.Transform(normal, toCamera)));
    }

    /// <summary>The person as photographed.</summary>
    public PosedFrame Frame { get; }

    /// <summary>For each vertex.</summary>
    public Sample[] Samples { get; }

    public KeyLight Key { get; }

    /// <summary>The correction that makes a vertex look as it does in the photo, when it is posed and lit as there.</summary>
    /// <param name="asPhotographed">The correction that it already has in the photo's pose.</param>
    public ColourCorrection Relighting(int vertex, ColourCorrection asPhotographed)
    {
        var (shown, albedo, _, validity) = Samples[vertex];
        var drawn = albedo * asPhotographed.OffsetGain.W + asPhotographed.OffsetGain.AsVector3();
        var gain = (Colours.Luma(shown) + LumaOffset) / (Colours.Luma(drawn) + LumaOffset);
        return new(Vector4.Lerp(Vector4.UnitW, new(shown - drawn * gain, gain), validity), 0);
    }

    /// <summary>
    /// Fits the logarithm of the light as a linear function of the normal (ridge regression), and leans the default
    /// light along the fitted gradient.
    /// </summary>
    private KeyLight Estimate(Vector3[] normals)
    {
        // The gradient is scaled up, as the albedo keeps some of the light and so understates it.
        const float Lean = 2.5f, Ridge = 20;

        // Daylight comes from above.
        const float LowestSine = 0.45f;
        var usual = new Vector3(0, 0.45f, 0.8f);
        var (jtj, jtr) = (Matrix4x4.Identity * Ridge, Vector4.Zero);
        foreach (var (sample, normal) in Samples.Zip(normals))
        {
            var row = new Vector4(normal, 1);
            jtr += row * (sample.Seen * sample.LogLight);
            jtj += Matrix4x4.Create(row * row.X, row * row.Y, row * row.Z, row) * sample.Seen;
        }

        Matrix4x4.Invert(jtj, out var inverse);
        var gradient = Vector4.Transform(jtr, inverse).AsVector2();
        var direction = Vector3.Normalize(usual + new Vector3(Lean * gradient, 0));
        var share = Math.Clamp(0.25f + gradient.Length(), 0.3f, 0.6f);
        return new(Vector3.Normalize(direction with { Y = MathF.Max(direction.Y, LowestSine) }), share);
    }

    /// <summary>The colours round a vertex, where the photo showed it.</summary>
    /// <param name="Seen">The fraction of its surroundings that the photo showed.</param>
    /// <param name="Validity">The same, but rising to 1 wherever enough showed to estimate its light.</param>
    internal readonly record struct Sample(Vector3 Shown, Vector3 Albedo, float Seen, float Validity)
    {
        public float LogLight => MathF.Log((Colours.Luma(Shown) + LumaOffset) / (Colours.Luma(Albedo) + LumaOffset));
    }
}
