using Reenact.Body;
using Reenact.Graphics;
using Reenact.Perception;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction;

/// <summary>Separates people who touch, whom the parser may take for one: a cell belongs to the nearest skeleton.</summary>
internal static class InstanceSeparation
{
    private const float CellsPerMetre = PersonCrop.PixelsPerMetre / HumanParser.Stride;

    // Metres from a neighbour's bare body to the edge of their clothes.
    private const float Reach = 0.25f;

    // A cell is a neighbour's only if they are nearer to it than the person is, by this many metres.
    private const float Nearer = 0.01f;

    // Scales the probability of scene on the person's own skeleton.
    private const float SceneFactor = 0.05f;

    /// <summary>Bones, and the bare body's radius around each, in metres.</summary>
    private static readonly (int From, int To, float Radius)[] LeftBones =
    [
        (LeftEar, Nose, 0.06f),
        (LeftShoulder, RightShoulder, 0.04f), (LeftShoulder, RightHip, 0.06f), (LeftShoulder, LeftHip, 0.04f),
        (LeftShoulder, LeftElbow, 0.04f), (LeftElbow, LeftIndex, 0.03f),
        (LeftHip, LeftKnee, 0.07f), (LeftKnee, LeftToe, 0.05f),
    ];

    /// <summary>Relabels the neighbours' cells as scene in the parser's probabilities, in place.</summary>
    /// <returns>The cells that a neighbour covers.</returns>
    public static Grid<bool> Separate(PersonCrop crop, IReadOnlyList<PersonDetection> neighbours, FeatureMap probabilities)
    {
        Grid<float> DistanceTo(IEnumerable<PersonDetection> people)
        {
            var bodies = new Grid<bool>(probabilities.Width, probabilities.Height);
            foreach (var person in people)
            {
                Vector2 At(int landmark) => crop.FromPhoto(person.Landmarks[landmark].Position) / HumanParser.Stride;
                foreach (var (from, to, radius) in LeftBones)
                {
                    bodies.Stroke(At(from), At(to), radius * CellsPerMetre, true);
                    bodies.Stroke(At(Opposite(from)), At(Opposite(to)), radius * CellsPerMetre, true);
                }
            }

            return bodies.DistanceTo().Map(cells => cells / CellsPerMetre);
        }

        var (own, theirs) = (DistanceTo([crop.Person]), DistanceTo(neighbours));
        return new(probabilities.Width, probabilities.Height, (x, y) =>
        {
            // In a crowd the parser is also unsure who is meant, and the skeleton is not.
            if (own[x, y] == 0 && neighbours.Count > 0)
                probabilities[x, y][(int)Label.Scene] *= SceneFactor;
            if (theirs[x, y] > MathF.Min(Reach, own[x, y] - Nearer))
                return false;
            var wasPerson = probabilities[x, y][(int)Label.Scene] < 0.5f;
            probabilities[x, y].Clear();
            probabilities[x, y][(int)Label.Scene] = 1;
            return wasPerson || theirs[x, y] == 0;
        });
    }
}
