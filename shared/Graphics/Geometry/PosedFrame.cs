namespace Reenact.Graphics;

/// <summary>One frame's mesh in world space, and the camera that sees it.</summary>
/// <param name="ResidualWeight">
/// The weight of the residual offsets and the photo's own texture: 1 matches the photo, and 0 is without them.
/// </param>
internal sealed record PosedFrame(Vector3[] Vertices, Camera Camera, float ResidualWeight = 0);
