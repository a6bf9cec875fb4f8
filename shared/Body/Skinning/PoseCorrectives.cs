namespace Reenact.Body;

/// <summary>SMPL's pose blend shapes, for a mesh's first vertices.</summary>
/// <param name="Moves">[pose feature, vertex, axis], in metres.</param>
internal sealed record PoseCorrectives(Half[] Moves);
