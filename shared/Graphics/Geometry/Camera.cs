namespace Reenact.Graphics;

/// <summary>A pinhole camera. Unrotated, it looks along -Z with +Y up, so it sees the front of a person at the origin.</summary>
/// <param name="Rotation">From camera space to world space.</param>
/// <param name="Centre">
/// The principal point, where the optical axis meets the picture, in pixels from the top left corner.
/// </param>
internal readonly record struct Camera(
    Vector3 Position, Quaternion Rotation, float FocalPixels, Vector2 Centre, int Width, int Height)
{
    public static Camera LookingAt(Vector3 position, Vector3 target, float focalPixels, int width, int height)
    {
        var rotation = Quaternion.CreateFromRotationMatrix(Matrix4x4.CreateLookAt(position, target, Vector3.UnitY));
        return new(position, Quaternion.Conjugate(rotation), focalPixels, new Vector2(width, height) / 2, width, height);
    }

    /// <summary>The same view with more or fewer pixels.</summary>
    public Camera Scaled(float scale) => this with
    {
        FocalPixels = FocalPixels * scale,
        Centre = Centre * scale,
        Width = (int)MathF.Round(Width * scale),
        Height = (int)MathF.Round(Height * scale),
    };

    /// <returns>x to the right and y down in pixels, and depth in metres.</returns>
    public Vector3 Project(Vector3 point)
    {
        var local = Vector3.Transform(point - Position, Quaternion.Conjugate(Rotation));
        var scale = FocalPixels / -local.Z;
        return new(Centre.X + local.X * scale, Centre.Y - local.Y * scale, -local.Z);
    }

    public Vector3[] Project(Vector3[] points)
    {
        var screen = GC.AllocateUninitializedArray<Vector3>(points.Length);
        var toCamera = Matrix4x4.CreateFromQuaternion(Quaternion.Conjugate(Rotation));
        var (position, centre, focal) = (Position, new Vector3(Centre, 0), new Vector3(-FocalPixels, FocalPixels, 0));
        for (var index = 0; index < screen.Length; index++)
        {
            var local = Vector3.TransformNormal(points[index] - position, toCamera);
            screen[index] = (centre + local * focal / local.Z).AsVector4().WithElement(2, -local.Z).AsVector3();
        }

        return screen;
    }

    public Vector3 Unproject(Vector2 pixel, float depth)
    {
        var offset = (pixel - Centre) * depth / FocalPixels;
        return Position + Vector3.Transform(new Vector3(offset.X, -offset.Y, -depth), Rotation);
    }
}
