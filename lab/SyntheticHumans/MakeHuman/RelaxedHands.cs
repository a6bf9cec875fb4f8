using Reenact.Body;

namespace Reenact.SyntheticHumans;

/// <summary>Closes the base mesh's splayed fingers and curls them a little, since the 24 joints cannot.</summary>
internal static class RelaxedHands
{
    private const float Closing = 0.7f;

    /// <summary>[finger - 1]: radians at each of its three joints. The thumb is first.</summary>
    private static readonly float[] Curl = [0.05f, 0.06f, 0.09f, 0.12f, 0.15f];

    public static Vector3[] Apply(MakeHumanPackage package, Vector3[] body)
    {
        var transforms = new Dictionary<string, RigidTransform>();
        foreach (var (side, sign) in ((string, float)[])[("L", 1), ("R", -1)])
        {
            Vector3 Head(int finger, int bone) => package.Head($"finger{finger}-{bone}.{side}", body);
            var hinge = Vector3.Normalize(Head(5, 1) - Head(2, 1)) * sign;
            for (var finger = 1; finger <= 5; finger++)
            {
                var closed = Rotations.Between(Head(finger, 3) - Head(finger, 1), Head(3, 3) - Head(3, 1));
                var transform = About(
                    Head(finger, 1), Quaternion.Slerp(Quaternion.Identity, closed, finger == 1 ? 0.6f * Closing : Closing));
                for (var bone = 1; bone <= 3; bone++)
                    transforms[$"finger{finger}-{bone}.{side}"] = transform *= About(
                        Head(finger, bone), Quaternion.CreateFromAxisAngle(hinge, Curl[finger - 1]));
            }
        }

        return
        [
            .. body.Select((vertex, index) => index >= MakeHumanPackage.SkinVertices
                ? vertex
                : package.Base.Bones[index].Aggregate(vertex, (sum, influence) =>
                    transforms.TryGetValue(influence.Bone, out var transform)
                        ? sum + (transform.Apply(vertex) - vertex) * influence.Weight
                        : sum)),
        ];
    }

    private static RigidTransform About(Vector3 pivot, Quaternion rotation) =>
        new(rotation, pivot - Vector3.Transform(pivot, rotation));
}
