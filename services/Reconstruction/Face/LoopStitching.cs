using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>Stitches (zippers) two boundary loops together with a triangle strip, always across the shorter diagonal.</summary>
internal static class LoopStitching
{
    /// <param name="outer">Indices into <paramref name="points"/>, in order round the loop.</param>
    /// <param name="inner">The same, running the same way round.</param>
    /// <returns>Three vertex indices for each triangle.</returns>
    public static IEnumerable<int> Triangles(int[] outer, int[] inner, Vector3[] points)
    {
        var start = NearestNeighbour.IndexOf([.. outer.Select(vertex => points[vertex])], points[inner[0]]);
        int Outer(int step) => outer[(start + step) % outer.Length];
        int Inner(int step) => inner[step % inner.Length];
        for (var (outerStep, innerStep) = (0, 0); outerStep < outer.Length || innerStep < inner.Length;)
        {
            var advancesOuter = innerStep == inner.Length || (outerStep < outer.Length
                && Vector3.Distance(points[Outer(outerStep + 1)], points[Inner(innerStep)])
                    < Vector3.Distance(points[Outer(outerStep)], points[Inner(innerStep + 1)]));
            int[] corners = advancesOuter
                ? [Outer(outerStep), Outer(++outerStep), Inner(innerStep)]
                : [Inner(innerStep), Outer(outerStep), Inner(++innerStep)];
            foreach (var corner in corners)
                yield return corner;
        }
    }
}
