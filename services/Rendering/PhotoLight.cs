using Reenact.Graphics;

namespace Reenact.Rendering;

/// <summary>Puts back the broad light that reconstruction took off, for a person who stays in their own photo.</summary>
internal static class PhotoLight
{
    /// <returns>For each vertex, what turns the lasting texture round it into the photo's; null if there is only one.</returns>
    public static Touch[]? Of(Surface surface)
    {
        // Rounds of smoothing over the mesh, which carry the light a little past what was seen, and the share at which it fades.
        const int Rounds = 8;
        const float Fade = 0.04f, Black = 25;
        if (surface.PhotoTexture is not { } photo)
            return null;
        var (corners, count) = (surface.Triangles, surface.Triangles.Max() + 1);
        var (shown, lasting, weights) = (new Vector3[count], new Vector3[count], new Vector3[count]);
        for (var first = 0; first < 3 * surface.FirstSheer; first += 3)
        {
            var middle = (surface.TexCoords[first] + surface.TexCoords[first + 1] + surface.TexCoords[first + 2]) / 3;
            var (x, y) = ((int)(middle.X * photo.Width), (int)(middle.Y * photo.Height));
            var seen = (surface.Texture[x, y].A - 1) / 254f;
            foreach (var vertex in corners.AsSpan(first, 3))
            {
                shown[vertex] += photo[x, y].Rgb() * seen;
                lasting[vertex] += surface.Texture[x, y].Rgb() * seen;
                weights[vertex] += new Vector3(seen + Fade);
            }
        }

        var graph = new MeshGraph(count, corners);
        (shown, lasting, weights) = (graph.Smooth(shown, Rounds), graph.Smooth(lasting, Rounds), graph.Smooth(weights, Rounds));
        return [.. weights.Select((weight, vertex) =>
        {
            var (wanted, own) = (shown[vertex] / (weight.X + 1e-6f), lasting[vertex] / (weight.X + 1e-6f));
            var gain = (Colours.Luma(wanted) + Black) / (Colours.Luma(own) + Black);
            return new Touch(new(wanted - own * gain, gain), 0);
        })];
    }
}
