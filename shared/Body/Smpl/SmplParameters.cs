using System.Text.Json;
using Reenact.Graphics;

namespace Reenact.Body;

/// <summary>A fit in the terms of SMPL's own code, for other programs. docs/guides/smpl.md describes each field.</summary>
internal static class SmplParameters
{
    private static readonly JsonSerializerOptions Style = new() { WriteIndented = true };

    /// <param name="model">The body that the avatar was fitted with.</param>
    public static string Json(Avatar avatar, BodyModel model)
    {
        var (pose, skeleton) = (avatar.PhotoPose, avatar.Rig.Skeleton);
        // SMPL turns a body about its pelvis, and then moves it by transl.
        var pelvis = model.Source?.PelvisOf(avatar.Shape) ?? skeleton.Rest[Joint.Pelvis];
        var fit = new
        {
            body = new
            {
                model = model.Source is null ? "built-in" : "smpl",
                file = model.Source?.Name,
                sha256 = model.Source?.Sha256,
                vertices = model.Template.Length,
            },
            betas = avatar.Shape,
            global_orient = Numbers(Rotations.ToAxisAngle(pose.Rotations[Joint.Pelvis])),
            body_pose = pose.Rotations.Skip(1).Select(Rotations.ToAxisAngle).SelectMany(Numbers),
            transl = Numbers(pose.Root - pelvis),
            joints = skeleton.ForwardKinematics(pose).Select(joint => Numbers(joint.Position)),
            camera = InOpenCvAxes(avatar.PhotoCamera),
        };
        return JsonSerializer.Serialize(fit, Style) + "\n";
    }

    /// <summary>In OpenCV a camera looks along +Z, with Y down.</summary>
    private static object InOpenCvAxes(Camera camera)
    {
        var axes =
            Array.ConvertAll([Vector3.UnitX, -Vector3.UnitY, -Vector3.UnitZ], axis => Vector3.Transform(axis, camera.Rotation));
        return new
        {
            width = camera.Width,
            height = camera.Height,
            focal_length = camera.FocalPixels,
            principal_point = new[] { camera.Centre.X, camera.Centre.Y },
            rotation = axes.Select(Numbers),
            translation = axes.Select(axis => -Vector3.Dot(axis, camera.Position)),
        };
    }

    private static float[] Numbers(Vector3 vector) => [vector.X, vector.Y, vector.Z];
}
