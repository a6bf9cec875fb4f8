using System.Collections.Concurrent;
using Reenact.Body;
using Reenact.Graphics;
using Reenact.Lab;

namespace Reenact.Reconstruction.Tests;

/// <summary>Reconstructs each photo once for all the tests, and reads colours off the result.</summary>
internal static class Avatars
{
    private static readonly ConcurrentDictionary<string, Lazy<(AvatarFit, Avatar)>> Built = new();

    public static AvatarBuilder Builder { get; } = new();

    public static string People => Path.Combine(Checkout.ReferenceData, "people");

    public static (AvatarFit Fit, Avatar Avatar) Of(string path) =>
        Built.GetOrAdd(path, _ => new(() => Builder.Reconstruct(LandmarkEvaluation.Read(path), CancellationToken.None))).Value;

    public static AvatarFit OfReference(string name) =>
        Of(Directory.GetFiles(Path.Combine(People, "photos"), name + ".*").Single()).Fit;

    /// <summary>Renders the person alone, as the raster renderer does.</summary>
    public static Func<PosedFrame, Picture> Renderer(Surface surface)
    {
        var renderer = new MeshRenderer(surface);
        return frame =>
        {
            var layer = new Layer(0, 0, new(frame.Camera.Width, frame.Camera.Height));
            renderer.Draw(frame, layer);
            return layer.Picture;
        };
    }

    /// <summary>The texture in the middle of each triangle that has a wanted vertex, by its part and bare position.</summary>
    public static Vector3[] ColoursWhere(this AvatarFit fit, Func<BodyPart, Vector3, bool> wanted)
    {
        var (triangles, texCoords, texture) = fit.Surface;
        Vector3[] colours =
        [
            .. from first in Enumerable.Range(0, triangles.Length).Where(corner => corner % 3 == 0)
               where wanted(fit.Mesh.Parts[triangles[first]], fit.Mesh.Bare.Vertices[triangles[first]])
               let middle = (texCoords[first] + texCoords[first + 1] + texCoords[first + 2]) / 3
               select texture[(int)(middle.X * texture.Width), (int)(middle.Y * texture.Height)].Rgb(),
        ];
        Assert.NotEmpty(colours);
        return colours;
    }

    public static float Share(this Vector3[] colours, Func<Vector3, bool> test) => colours.Count(test) / (float)colours.Length;
}
