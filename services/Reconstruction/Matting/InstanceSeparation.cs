using Reenact.Body;
using Reenact.Graphics;
using Reenact.Perception;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction;

/// <summary>Parts people who touch, whom the parser may take for one: a place belongs to the nearest skeleton.</summary>
internal static class InstanceSeparation
{
    private const float CellsPerMetre = PersonCrop.PixelsPerMetre / HumanParser.Stride;

    // Metres from a neighbour's bare body to the edge of their clothes, and by which they must be the nearer.
    private const float Reach = 0.25f, Nearer = 0.01f;

    // A factor on the scene's chance on the person's own skeleton.
    private const float Doubt = 0.05f;

    /// <summary>Bones, and the bare body's radius around each, in metres.</summary>
    private static readonly (int From, int To, float Radius)[] LeftBones =
    [
        (LeftEar, Nose, 0.06f), (LeftShoulder, RightShoulder, 0.04f), (LeftShoulder, RightHip, 0.06f),
            (LeftShoulder, LeftHip, 0.04f),
        (LeftShoulder, LeftElbow, 0.04f), (LeftElbow, LeftIndex, 0.03f), (LeftHip, LeftKnee, 0.07f), (LeftKnee, LeftToe, 0.05f),
    ];

    /// <summary>Makes scene of the neighbours' places in the parser's chances.</summary>
    /// <returns>Those of its cells that a neighbour covers.</returns>
    public static Grid<bool> Part(PersonCrop subject, IReadOnlyList<PersonDetection> neighbours, FeatureMap chances)
    {
        Grid<float> DistanceTo(IEnumerable<PersonDetection> people)
        {
            var bodies = new Grid<bool>(chances.Width, chances.Height);
            foreach (var person in people)
            {
                Vector2 At(int landmark) => subject.FromPhoto(person.Landmarks[landmark].Position) / HumanParser.Stride;
                foreach (var (from, to, radius) in LeftBones)
                {
                    bodies.Stroke(At(from), At(to), radius * CellsPerMetre, true);
                    bodies.Stroke(At(Opposite(from)), At(Opposite(to)), radius * CellsPerMetre, true);
                }
            }

            return bodies.DistanceTo().Map(cells => cells / CellsPerMetre);
        }

        var (own, theirs) = (DistanceTo([subject.Person]), DistanceTo(neighbours));
        return new(chances.Width, chances.Height, (x, y) =>
        {
            // In a crowd the parser is also unsure who is meant, and the skeleton is not.
            if (own[x, y] == 0 && neighbours.Count > 0)
                chances[x, y][(int)Label.Scene] *= Doubt;
            if (theirs[x, y] > MathF.Min(Reach, own[x, y] - Nearer))
                return false;
            var wasPerson = chances[x, y][(int)Label.Scene] < 0.5f;
            chances[x, y].Clear();
            chances[x, y][(int)Label.Scene] = 1;
            return wasPerson || theirs[x, y] == 0;
        });
    }
}
