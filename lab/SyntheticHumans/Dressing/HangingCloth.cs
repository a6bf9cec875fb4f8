using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.SyntheticHumans;

/// <summary>A skirt or a coat's tails: rings that hang from the waist, in pleats, and give way to the legs.</summary>
internal sealed class HangingCloth
{
    private const int Rows = 22, Columns = 72;

    private readonly Measurements _size;
    private readonly float _waist, _level, _flare, _pleats, _pleatDepth, _uneven, _thigh;
    private readonly (float Wide, float Deep, float Z) _atWaist, _atHips;
    private readonly Vector3 _shift, _breeze;

    /// <param name="level">The hem's, as in <see cref="Measurements.HeightOf"/>.</param>
    /// <param name="ease">Metres off the body.</param>
    public HangingCloth(Wardrobe wardrobe, Measurements size, float waist, float level, float ease, float flare, Random random)
    {
        (_size, _waist, _level, _flare) = (size, waist, level, flare);
        (float, float, float) Eased(float height) =>
            size.Girth(height, wardrobe.Weights) is var (wide, deep, z) ? (wide + ease, deep + ease, z) : default;
        (_atWaist, _atHips) = (Eased(waist), Eased(size.Hips - 0.05f));
        _thigh = _atHips.Wide - size.Joints[Joint.LeftHip].X - 0.01f;
        (_pleats, _pleatDepth) = (random.Between(1.5f, 5), random.Between(0.01f, 0.04f) + flare * random.Between(0.1f, 0.35f));
        (_shift, _uneven) = (random.Spread3(20), random.Pick(0.02f, 0.04f, 0.2f));
        _breeze = random.Spread3(random.Chance(0.2f) ? 0.5f * flare + 0.04f : 0.015f) with { Y = 0 };
    }

    public DressedMesh ToMesh(Func<MeshPoint, (Vector3, Label)> paint)
    {
        var vertices = Hang(Array.ConvertAll(_size.Joints, joint => new RigidTransform(Quaternion.Identity, joint)));
        var weights = Array.ConvertAll(vertices, _ => new SkinWeights(Joint.Pelvis, Vector4.UnitX));
        return new(vertices, weights, Lattice.Triangles(Rows, Columns, closed: true), paint)
        {
            Hang = Hang,
        };
    }

    private Vector3[] Hang(RigidTransform[] joints)
    {
        const int WaistRows = 4;
        var pelvis = joints[Joint.Pelvis];
        Vector3 OnLeg(int side, float at) => at < 1
            ? Vector3.Lerp(joints[Joint.LeftHip + side].Position, joints[Joint.LeftKnee + side].Position, at)
            : Vector3.Lerp(joints[Joint.LeftKnee + side].Position, joints[Joint.LeftAnkle + side].Position, at - 1);
        Vector3 Middle(float at) => (OnLeg(0, at) + OnLeg(1, at)) / 2;
        var (vertices, bulges) = (new Vector3[Rows * Columns], new float[Columns]);
        for (var row = 0; row < Rows; row++)
        {
            var (below, fitted) = (MathF.Max(row - WaistRows, 0) / (Rows - 1f - WaistRows), MathF.Min(row / (float)WaistRows, 1));
            var (at, rounded) = (below * _level, MathF.Sin(fitted * MathF.PI / 2));
            var down = Vector3.Transform(-Vector3.UnitY, pelvis.Rotation);
            var alongLegs = Vector3.Normalize(Middle(at + 0.3f) - Middle(at - 0.3f));
            var fall = Vector3.Lerp(down, alongLegs, Easing.SmoothStep(0, 0.4f, at));
            var rotation = Rotations.Between(down, fall) * pelvis.Rotation;
            var drop = _size.Hips - _size.HeightOf(at);
            var wide = float.Lerp(_atWaist.Wide, _atHips.Wide, rounded);
            var deep = float.Lerp(_atWaist.Deep, _atHips.Deep, rounded);
            var forward = float.Lerp(_atWaist.Z, _atHips.Z, rounded) - _size.Joints[Joint.LeftHip].Z;
            var centre = Middle(at) + _breeze * drop * below
                + Vector3.Transform(new Vector3(0, (1 - fitted) * (_waist - _size.Hips), forward), rotation);
            for (var column = 0; column < Columns; column++)
            {
                var (sine, cosine) = MathF.SinCos(MathF.Tau * column / Columns);
                var outward = Vector3.Transform(new Vector3(sine, 0, cosine), rotation);
                var noise = ValueNoise.At(new Vector3(sine * _pleats, drop * 1.2f, cosine * _pleats) + _shift);
                var radius = 1 / new Vector2(sine / wide, cosine / deep).Length() + _flare * drop;
                var leg = row < WaistRows ? 0 : Enumerable.Range(0, 2).Max(side => Vector3.Dot(OnLeg(side, at) - centre, outward))
                    + _thigh * float.Lerp(1, 0.85f, MathF.Min(at, 1));
                // Cloth that a knee has pushed out falls back only slowly.
                bulges[column] = MathF.Max(leg - radius, bulges[column] * 0.85f);
                var sag = ValueNoise.At(new Vector3(sine, 0, cosine) - _shift).Y * _uneven * drop * below;
                vertices[row * Columns + column] =
                    centre + outward * (radius + bulges[column] + (noise.X + 0.4f) * _pleatDepth * drop) + fall * sag;
            }
        }

        return vertices;
    }
}
