using Reenact.Body;

namespace Reenact.Deformation.Tests;

public class HairTests
{
    private static readonly Avatar Person = Performers.Person().WithLongHair();

    [Theory]
    [InlineData("standing", -0.002f, 0.002f)]
    [InlineData("bow", -0.002f, 0.002f)]
    [InlineData("leaning back", 0.05f, 0.15f)]
    public void Long_hair_falls_away_from_the_back_but_not_into_it(string name, float leastMetres, float mostMetres)
    {
        var pose = Person.Posed(name);
        var backwards = Vector3.Transform(-Vector3.UnitZ, Person.Rig.Skeleton.ForwardKinematics(pose)[Joint.Spine3].Rotation);

        var move = Person.Deformed(pose).Hem().Mean() - Person.Rig.Skin(pose).Hem().Mean();

        Assert.InRange(Vector3.Dot(move, backwards), leastMetres, mostMetres);
    }

    [Theory]
    [InlineData("standing", -0.002f, 0.002f)]
    [InlineData("leaning back", -0.002f, 0.002f)]
    [InlineData("bow", 0.05f, 0.15f)]
    public void Hair_on_the_chest_falls_away_from_it_but_not_into_it(string name, float leastMetres, float mostMetres)
    {
        var person = Performers.Person().WithLongHair(inFront: true);
        var pose = person.Posed(name);
        var forwards = Vector3.Transform(Vector3.UnitZ, person.Rig.Skeleton.ForwardKinematics(pose)[Joint.Spine3].Rotation);

        var move = person.Deformed(pose).Hem().Mean() - person.Rig.Skin(pose).Hem().Mean();

        Assert.InRange(Vector3.Dot(move, forwards), leastMetres, mostMetres);
    }
}
