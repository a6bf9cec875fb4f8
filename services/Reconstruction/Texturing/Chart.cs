using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>A UV chart: what the photo shows of one body part, unwrapped flat.</summary>
/// <param name="FirstRow">Where it begins among the rows that the torso, the legs and the feet share.</param>
/// <param name="Confidence">That the cell shows this part, from 0 to 1.</param>
/// <param name="Labels">Scene where no label was seen. Labels reach further than the colours do.</param>
internal sealed record Chart(BodyPart Part, int FirstRow, Grid<Vector3> Colours, Grid<float> Confidence, Grid<Label> Labels)
{
    /// <summary>A cell with this confidence counts as seen.</summary>
    public const float Sure = 0.6f;

    public int Width => Colours.Width;

    public int Height => Colours.Height;

    public Vector2 Cell((float Around, float Down) place) =>
        new((place.Around / MathF.Tau + 0.5f) * Width, place.Down / CylindricalUnwrap.CellMetres);

    /// <summary>Radians from the front.</summary>
    public float Around(int column) => ((column + 0.5f) / Width - 0.5f) * MathF.Tau;

    public bool Seen(int x, int y) => Confidence[x, y] >= Sure;

    public List<Vector3> SeenWhere(Func<int, int, bool> wanted) =>
    [
        .. from y in Enumerable.Range(0, Height)
           from x in Enumerable.Range(0, Width)
           where Seen(x, y) && wanted(x, y)
           select Colours[x, y],
    ];
}
