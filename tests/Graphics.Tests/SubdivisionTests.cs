namespace Reenact.Graphics.Tests;

public class SubdivisionTests
{
    [Fact]
    public void A_coarse_tube_becomes_round_and_keeps_its_rims_and_its_texture()
    {
        const int Columns = 12;
        Vector3[] normals = [.. Enumerable.Range(0, 3 * Columns).Select(at => MathF.SinCos(MathF.Tau * at / Columns))
            .Select(way => new Vector3(way.Sin, 0, way.Cos))];
        Vector3[] vertices = [.. normals.Select((normal, at) => normal - Vector3.UnitY * (at / Columns))];
        var triangles = Lattice.Triangles(3, Columns, closed: true);
        var mesh = new Subdivision(
            new(triangles, Array.ConvertAll(triangles, vertex => new Vector2(vertices[vertex].Y)), new(1, 1)), vertices.Length);

        var (flat, bent) = (mesh.Vertices(vertices, normals, 0), mesh.Vertices(vertices, normals, 1));

        Assert.InRange(flat.Min(point => (point with { Y = 0 }).Length()), 0.96f, 0.97f);
        Assert.All(bent, point => Assert.Equal(1, (point with { Y = 0 }).Length(), 0.003f));
        Assert.Equal(4 * Columns, MeshBoundary.Edges(mesh.Surface.Triangles).Length);
        Assert.Equal(
            mesh.Surface.Triangles.Select(vertex => bent[vertex].Y), mesh.Surface.TexCoords.Select(texCoord => texCoord.X));
    }
}
