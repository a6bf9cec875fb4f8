using Reenact.Body;

namespace Reenact.Deformation.Tests;

public class JacketTests
{
    [Theory]
    [InlineData("standing", 0, 0.002f)]
    [InlineData("bow", 0.02f, 0.05f)]
    public void A_jacket_falls_away_from_the_belly_and_stays_on_the_back(string name, float leastMetres, float mostMetres)
    {
        var person = Performers.Person();
        var rest = person.Rig.Vertices;
        var waist = Enumerable.Range(0, rest.Length)
            .Where(vertex => person.Rig.Weights[vertex].JointAt(0) is Joint.Spine1 or Joint.Spine2).ToArray();
        var dressed = person with { Looseness = [.. rest.Select((_, vertex) => waist.Contains(vertex) ? 1f : 0)] };
        var pose = person.Posed(name);
        var (skinned, hung) = (person.Rig.Skin(pose), person.Rig.Skin(pose));

        new JacketSway(dressed, ClothPieces.Of(dressed)).Hang(pose, default, hung);

        float Moved(int vertex) => Vector3.Distance(skinned[vertex], hung[vertex]);
        Assert.InRange(Moved(waist.MaxBy(vertex => rest[vertex].Z)), leastMetres, mostMetres);
        Assert.InRange(Moved(waist.MinBy(vertex => rest[vertex].Z)), 0, 0.002f);
    }
}
