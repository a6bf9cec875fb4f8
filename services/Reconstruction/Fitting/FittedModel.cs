using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>A body model, with what every fit needs from it worked out once.</summary>
internal sealed class FittedModel
{
    public FittedModel(BodyModel model)
    {
        Model = model;
        BindJointBasis = Array.ConvertAll(model.ShapeBasis, model.Joints);
        SkeletonBasis = Array.ConvertAll(BindJointBasis, model.RestSkeleton);
        Parts = Array.ConvertAll(model.Weights, BodyParts.Of);
        FaceTilt = FaceFit.OnHead(model, model.Template).Rotation;
        Mirror =
        [
            .. model.Template.AsParallel().AsOrdered()
                .Select(point => NearestNeighbour.IndexOf(model.Template, point with { X = -point.X })),
        ];
    }

    public BodyModel Model { get; }

    /// <summary>[coefficient][joint]: what a shape coefficient adds to a joint's position in the bind pose.</summary>
    public Vector3[][] BindJointBasis { get; }

    /// <summary>[coefficient]: what it adds to the T-pose skeleton.</summary>
    public Skeleton[] SkeletonBasis { get; }

    /// <summary>Each vertex's mirror image on the other side of the body.</summary>
    public int[] Mirror { get; }

    /// <summary>The rotation that aligns the canonical face with the template's head.</summary>
    public Quaternion FaceTilt { get; }

    public BodyPart[] Parts { get; }

    public int UnknownCount => BodyState.FirstShapeUnknown + Model.ShapeBasis.Length;
}
