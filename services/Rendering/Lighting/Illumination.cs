using Reenact.Graphics;

namespace Reenact.Rendering;

/// <summary>How a key light falls on each vertex of one frame.</summary>
/// <param name="Visibility">As <see cref="Surfels.Visibility"/> gives it.</param>
internal sealed record Illumination(PosedFrame Frame, KeyLight Light, Vector3[] Normals, Vector2[] Visibility)
{
    private readonly Vector3 _towards = Light.Towards(Frame.Camera);

    public float Direct(int vertex) => Light.Diffuse(Vector3.Dot(Normals[vertex], _towards)) * Visibility[vertex].X;

    /// <summary>
    /// A factor on sRGB values. The ambient light is hemispherical: the floor gives back less than the sky sends.
    /// </summary>
    public float Shade(int vertex) => Light.Shade(Direct(vertex), Visibility[vertex].Y * (1 + 0.15f * Normals[vertex].Y));
}
