namespace Reenact.Graphics;

/// <summary>One frame's mesh in world space, and the camera that sees it.</summary>
internal sealed record PosedFrame(Vector3[] Vertices, Camera Camera);
