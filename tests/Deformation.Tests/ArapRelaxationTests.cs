using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using Reenact.Body;
using Xunit.Abstractions;

namespace Reenact.Deformation.Tests;

public class ArapRelaxationTests(ITestOutputHelper output)
{
    private static readonly Avatar Person = Performers.Person();

    [Fact]
    public void Frames_deformed_together_equal_those_deformed_one_at_a_time()
    {
        var shot = Person.Doing("dance");

        Assert.All(shot.Frames(10, 19, default).Index(), frame =>
            Assert.Equal(shot.Frame(10 + frame.Index).Vertices, frame.Item.Vertices));
    }

    [Fact]
    public void Sparse_Cholesky_solves_as_a_dense_solver_does() => Gen.Select(Gen.Int[1, 40], Gen.Int).Seeded().Sample(
        (count, seed) =>
        {
            var random = new Random(seed);
            var links = (
                from row in Enumerable.Range(0, count)
                from column in Enumerable.Range(0, row)
                where random.Next(8) == 0
                select (Row: row, Column: column, Value: -random.NextSingle())).ToArray();
            var dense = Matrix<float>.Build.DenseDiagonal(count, 0.1f);
            foreach (var (row, column, value) in links)
            {
                dense[row, column] = dense[column, row] = value;
                (dense[row, row], dense[column, column]) = (dense[row, row] - value, dense[column, column] - value);
            }

            var wanted = Matrix<float>.Build.Dense(count, 3, (_, _) => random.NextSingle());
            var solved = wanted.EnumerateRows().Select(row => PointBatch.Of(new(row.ToArray()))).ToArray();
            new SparseCholesky(dense.Diagonal().ToArray(), links).Solve(solved);
            return dense.Solve(wanted).EnumerateRows().Zip(solved).All(pair =>
                Vector3.Distance(new(pair.First.ToArray()), pair.Second[1]) < 2e-3f * pair.Second[1].Length());
        });

    [Fact]
    public void A_mesh_that_is_only_rotated_and_translated_is_left_alone()
    {
        var rest = Person.Rig.Vertices;
        var moved = Array.ConvertAll(rest, new RigidTransform(Rotations.FromAxisAngle(new(2, -1, 0.5f)), new(3, 1, -2)).Apply);

        Vector3[] relaxed = [.. moved];
        new ArapRelaxation(rest, Person.Surface.Triangles, Array.ConvertAll(rest, _ => 0.05f)).Relax([relaxed]);

        Assert.InRange(relaxed.Zip(moved, Vector3.Distance).Max(), 0, 1e-4f);
    }

    [Theory]
    [InlineData("arms overhead", Joint.LeftShoulder)]
    [InlineData("elbows bent", Joint.LeftElbow)]
    [InlineData("deep squat", Joint.LeftHip)]
    [InlineData("deep squat", Joint.LeftKnee)]
    [InlineData("twist", Joint.Spine2)]
    public void A_bent_joint_is_less_stretched_than_by_skinning_and_keeps_its_bulk(string name, int joint)
    {
        var (rig, pose, triangles) = (Person.Rig, Person.Posed(name), Person.Surface.Triangles);
        var bound = rig.Skeleton.ForwardKinematics(rig.BindPose)[joint].Position;
        var bent = rig.Skeleton.ForwardKinematics(pose)[joint].Position;
        var radius = joint switch { Joint.LeftElbow => 0.08f, Joint.Spine2 => 0.2f, Joint.LeftHip => 0.15f, _ => 0.11f };
        var edges = MeshMeasures.Edges(triangles, vertex => Vector3.Distance(rig.Vertices[vertex], bound) < radius);
        (float Stretch, float Bulk) Measure(Vector3[] posed) => (
            MeshMeasures.Stretch(edges, rig.Vertices, posed),
            MeshMeasures.VolumeNear(bent, radius, triangles, posed)
                / MeshMeasures.VolumeNear(bound, radius, triangles, rig.Vertices));

        var (skinned, relaxed) = (Measure(rig.Skin(pose)), Measure(Person.Deformed(pose)));

        output.WriteLine($"{name}, {Joint.Names[joint]}: stretch and bulk {skinned} skinned, {relaxed} relaxed");
        Assert.InRange(relaxed.Stretch - 1, 0, 0.8f * (skinned.Stretch - 1));
        Assert.InRange(relaxed.Bulk, 0.85f, 1.1f);
    }

    [Fact]
    public void A_raised_arm_opens_no_slit_in_the_armpit()
    {
        var (rig, pose) = (Person.Rig, Person.Posed("arms overhead"));
        var shoulder = rig.Skeleton.ForwardKinematics(rig.BindPose)[Joint.LeftShoulder].Position;
        var armpit = MeshMeasures.Edges(Person.Surface.Triangles, vertex =>
            rig.Vertices[vertex] - shoulder is { Y: < -0.03f } offset && offset.Length() < 0.15f);
        float SharpestFold(Vector3[] posed)
        {
            var normals = Graphics.Normals.Of(posed, Person.Surface.Triangles);
            return float.RadiansToDegrees(MathF.Acos(armpit.Min(edge => Vector3.Dot(normals[edge.From], normals[edge.To]))));
        }

        var (skinned, relaxed) = (SharpestFold(rig.Skin(pose)), SharpestFold(Person.Deformed(pose)));

        output.WriteLine($"Sharpest fold in the armpit: {skinned:F0}° skinned, {relaxed:F0}° relaxed");
        Assert.InRange(relaxed, 0, Math.Min(skinned + 5, 60));
    }

    [Fact]
    public void The_face_and_hands_stay_where_skinning_puts_them()
    {
        var (pose, model) = (Person.Posed("arms overhead"), BodyModel.Installed);

        var (skinned, relaxed) = (Person.Rig.Skin(pose), Person.Deformed(pose));

        Assert.All(
            [Marker.Nose, Marker.Chin, Marker.LeftEye, Marker.RightIndexKnuckle],
            marker => Assert.InRange(Vector3.Distance(skinned[model[marker]], relaxed[model[marker]]), 0, 1e-5f));
    }
}
