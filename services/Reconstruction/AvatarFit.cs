using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>Every step's result for one person, from the matte to the textured mesh, in the fit's camera space.</summary>
/// <param name="Registered">The mesh's posed vertices after non-rigid registration to the photo.</param>
internal sealed record AvatarFit(
    ParsedPhoto Parsed, Camera Camera, BodyState Body, ClothedMesh Mesh, Vector3[] Registered, Surface Surface,
    HairLength Hair, bool FaceSeen)
{
    // The percentile of the unseen vertices' heights that counts as the highest, so that a few strays do not.
    private const int UnseenPercentile = 97;

    public PersonCrop Crop => Parsed.Crop;

    public Matte Matte => Parsed.Matte;

    public Garment Garment => Mesh.Wrap is { IsJacket: false } wrap ? wrap.Garment : Garment.Trousers;

    /// <summary>From the camera's space to the world's, where the person stands on the floor above the origin.</summary>
    public RigidTransform ToWorld
    {
        get
        {
            var levelling = Rotations.Between(Body.Up, Vector3.UnitY);
            var floor = Mesh.Rig.Skin(Body.Pose).Min(vertex => Vector3.Dot(vertex, Body.Up));
            return new(levelling, -(Vector3.Transform(Body.Pose.Root, levelling) with { Y = floor }));
        }
    }

    /// <summary>The camera in world space, which projects the avatar to the crop's pixels.</summary>
    public Camera WorldCamera =>
        ToWorld is var toWorld ? Camera with { Position = toWorld.Position, Rotation = toWorld.Rotation } : default;

    /// <param name="back">The same person from behind.</param>
    public static AvatarFit Of(
        ParsedPhoto front, ParsedPhoto? back, PhotoInput input, FittedModel model, CancellationToken cancel)
    {
        // Cosines of the head's turn from the camera.
        const float FaceHidden = -0.4f, HairInFullView = -0.7f;
        var fitter = new BodyFitter(model, front.Crop) { Face = front.Face };
        var (body, camera) = (fitter.FitLandmarks(), fitter.Camera);
        var skin = SkinTone.Of(front.Crop, front.Labels, facingAway: body.Gaze.Z < FaceHidden);
        var legwear = new Legwear(front, body, camera);
        var hem = legwear.Hem(input.Garment);
        legwear.Relabel(hem);
        cancel.ThrowIfCancellationRequested();
        body = fitter.FitSilhouette(body, front.Matte, hem);
        var rear = back is null ? null : RearView.Fit(back, model, body.Shape, hem, skin, input.Hair);
        var ownHair = Hairstyle.Of(front, skin, body, model.Model, camera, input.Hair);
        var hair = rear?.Hair.Length == HairLength.Long ? rear.Hair : ownHair;

        cancel.ThrowIfCancellationRequested();
        var mesh = ClothedMesh.Of(model, body.Rig, hem);
        if (front.Face is { } face)
            mesh = FaceGraft.Onto(mesh, model.Model, face, -body.AtMarker(Marker.LeftEye).Position.Z / camera.FocalPixels);
        mesh = new SilhouetteInflation(mesh, body, camera, front, hair.Length).Inflate();
        if (hem is not null)
            mesh = Skirt.Flare(Skirt.AddTo(mesh), body, camera, front);
        if (hair.Length == HairLength.Long)
            mesh = LongHair.AddTo(mesh, hair, fromBehind: hair != ownHair || body.Gaze.Z < HairInFullView);

        cancel.ThrowIfCancellationRequested();
        var registered = NonRigidRegistration.Of(mesh, body, camera, front);
        mesh = NonRigidRegistration.BakeOffsets(mesh, body.Pose, registered);
        var projection = new TextureProjection(front, mesh, body.Pose, registered, camera)
        {
            Behind = rear?.Onto(mesh, front),
        };
        cancel.ThrowIfCancellationRequested();
        var inpainting = new TextureInpainting(
            mesh, projection, skin, ownHair with { Drop = hair.Drop }, scalp => new(ownHair, front, scalp));
        cancel.ThrowIfCancellationRequested();
        var posed = mesh.Rig.Skin(body.Pose);
        var gaps = SilhouetteGaps.Find(registered, mesh.Triangles, camera, front.Matte);
        var materials = inpainting.Worn();
        mesh = Tailoring.Of(mesh, materials, [.. gaps.Where(gap => !gap.Blocked).Select(gap => gap.Vertex)]);
        Vector3[] dressed = [.. mesh.Rig.Skin(body.Pose).Select((point, vertex) => point - posed[vertex] + registered[vertex])];
        HairCard? card = null;
        if (!inpainting.IsBald && HairMatte.Of(front, ownHair) is { } matte)
        {
            var skull = mesh.Rig.Vertices.Max(point => point.Y) - mesh.Head.Centre.Y;
            (mesh, card) = HairCard.AddTo(mesh, body.Pose, dressed, camera, matte);
            if (Headwear.Of(ownHair, front.Labels, skull) is { } shape)
                (mesh, card) = card.With(mesh, body.Pose, shape);
        }

        var surface = TextureBaker.Bake(
            mesh, projection, inpainting, card, ColourCast.Of(front.Crop.Colours, skin),
            PersonCrop.PixelsPerMetre * front.Crop.Detail);
        (mesh, surface, registered) =
            new LayerEdges(mesh, materials, inpainting.MaterialAt).Cut(surface, [.. registered, .. card?.Posed ?? []]);
        return new(front, camera, body, mesh, registered, surface, hair.Length, inpainting.FaceSeen);
    }

    public Avatar ToAvatar(IEnumerable<string> warnings)
    {
        var toWorld = ToWorld;
        var pose = new Pose(
            toWorld.Apply(Body.Pose.Root), [toWorld.Rotation * Body.Pose.Rotations[Joint.Pelvis], .. Body.Pose.Rotations[1..]]);
        var camera = WorldCamera with
        {
            FocalPixels = Camera.FocalPixels * Crop.Photo.FullHeight / (Crop.Photo.Picture.Height * Crop.Scale),
            Centre = Crop.ToFullPhoto(Camera.Centre),
            Width = Crop.Photo.FullWidth,
            Height = Crop.Photo.FullHeight,
        };
        return Footwear.On(new(Mesh.Rig, Surface, Body.Shape, pose, camera, [.. warnings])
        {
            Cutout = Parsed.WithBelongings.CutOut(Crop),
            SeenFrom = Crop.IsHalfBody ? HighestUnseen() : 0,
            Looseness = Mesh.Looseness(),
            ResidualOffsets = [.. Registered.Zip(Mesh.Rig.Skin(pose), (seen, skinned) => toWorld.Apply(seen) - skinned)],
        });
    }

    /// <summary>The bind-pose height at which the photo ends, or that of the knees if something hides the legs.</summary>
    private float HighestUnseen() => Enumerable.Range(0, Mesh.VertexCount)
        .Where(vertex => (Mesh.Parts[vertex] == BodyPart.Torso || Mesh.Parts[vertex].IsLeg())
            && Camera.Project(Registered[vertex]).Y > Crop.Height)
        .Select(vertex => Mesh.Rig.Vertices[vertex].Y).Order().ToArray() is [_, ..] unseen
        ? unseen[unseen.Length * UnseenPercentile / 100]
        : Mesh.Rig.Skeleton.Rest[Joint.LeftKnee].Y;
}
