namespace Reenact.Graphics;

/// <summary>One frame's mesh in world space, and the camera that sees it.</summary>
/// <param name="Moment">How far the person is still as the photo has them, from 0 to 1.</param>
internal sealed record PosedFrame(Vector3[] Vertices, Camera Camera, float Moment = 0);
