using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Figures;

/// <summary>A skirt or a coat's tails: rings that hang from the waist, in pleats, and give way to the legs.</summary>
internal sealed class HangingCloth
{
    private const int Rows = 22, Columns = 72;

    private readonly Measurements size;
    private readonly float waist, level, flare, pleats, pleatDepth, uneven, thigh;
    private readonly (float Wide, float Deep, float Z) atWaist, atHips;
    private readonly Vector3 shift, breeze;

    /// <param name="level">The hem's, as in <see cref="Measurements.HeightOf"/>.</param>
    /// <param name="ease">Metres off the body.</param>
    public HangingCloth(Wardrobe wardrobe, Measurements size, float waist, float level, float ease, float flare, Random random)
    {
        (this.size, this.waist, this.level, this.flare) = (size, waist, level, flare);
        (float, float, float) Eased(float height) =>
            size.Girth(height, wardrobe.Weights) is var (wide, deep, z) ? (wide + ease, deep + ease, z) : default;
        (atWaist, atHips) = (Eased(waist), Eased(size.Hips - 0.05f));
        thigh = atHips.Wide - size.Joints[Joint.LeftHip].X - 0.01f;
        (pleats, pleatDepth) = (random.Between(1.5f, 5), random.Between(0.01f, 0.04f) + flare * random.Between(0.1f, 0.35f));
        (shift, uneven) = (random.Spread3(20), random.Pick(0.02f, 0.04f, 0.2f));
        breeze = random.Spread3(random.Chance(0.2f) ? 0.5f * flare + 0.04f : 0.015f) with { Y = 0 };
    }

    public Piece Piece(Func<Spot, (Vector3, Label)> paint)
    {
        var vertices = Hang(Array.ConvertAll(size.Joints, joint => new Placement(Quaternion.Identity, joint)));
        var weights = Array.ConvertAll(vertices, _ => new SkinWeights(Joint.Pelvis, Vector4.UnitX));
        return new(vertices, weights, Lattice.Triangles(Rows, Columns, closed: true), paint)
        {
            Hang = Hang,
        };
    }

    private Vector3[] Hang(Placement[] joints)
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
            var (at, rounded) = (below * level, MathF.Sin(fitted * MathF.PI / 2));
            var down = Vector3.Transform(-Vector3.UnitY, pelvis.Rotation);
            var fall = Vector3.Lerp(down, Vector3.Normalize(Middle(at + 0.3f) - Middle(at - 0.3f)), Ramp.Smooth(0, 0.4f, at));
            var turn = Rotations.Between(down, fall) * pelvis.Rotation;
            var drop = size.Hips - size.HeightOf(at);
            var (wide, deep) = (float.Lerp(atWaist.Wide, atHips.Wide, rounded), float.Lerp(atWaist.Deep, atHips.Deep, rounded));
            var forward = float.Lerp(atWaist.Z, atHips.Z, rounded) - size.Joints[Joint.LeftHip].Z;
            var centre = Middle(at) + breeze * drop * below
                + Vector3.Transform(new Vector3(0, (1 - fitted) * (waist - size.Hips), forward), turn);
            for (var column = 0; column < Columns; column++)
            {
                var (sine, cosine) = MathF.SinCos(MathF.Tau * column / Columns);
                var outward = Vector3.Transform(new Vector3(sine, 0, cosine), turn);
                var noise = Noise.At(new Vector3(sine * pleats, drop * 1.2f, cosine * pleats) + shift);
                var radius = 1 / new Vector2(sine / wide, cosine / deep).Length() + flare * drop;
                var leg = row < WaistRows ? 0 : Enumerable.Range(0, 2).Max(side => Vector3.Dot(OnLeg(side, at) - centre, outward))
                    + thigh * float.Lerp(1, 0.85f, MathF.Min(at, 1));
                // Cloth that a knee has pushed out falls back only slowly.
                bulges[column] = MathF.Max(leg - radius, bulges[column] * 0.85f);
                var sag = Noise.At(new Vector3(sine, 0, cosine) - shift).Y * uneven * drop * below;
                vertices[row * Columns + column] =
                    centre + outward * (radius + bulges[column] + (noise.X + 0.4f) * pleatDepth * drop) + fall * sag;
            }
        }

        return vertices;
    }
}
