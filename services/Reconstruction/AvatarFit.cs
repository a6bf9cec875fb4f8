using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>Every step's result for one person, from the matte to the textured mesh, in the fit's camera space.</summary>
/// <param name="Registered">The figure's vertices as the photo shows them.</param>
internal sealed record AvatarFit(
    ParsedPhoto Reading, Camera Camera, BodyState Body, ClothedMesh Figure, Vector3[] Registered, Surface Surface, HairLength Hair,
    bool FaceSeen)
{
    public PersonCrop Subject => Reading.Subject;

    public Matte Matte => Reading.Matte;

    public Garment Garment => Figure.Wrap is { IsJacket: false } wrap ? wrap.Garment : Garment.Trousers;

    /// <summary>From the camera's space to the world's, where the person stands on the floor above the origin.</summary>
    public RigidTransform ToWorld
    {
        get
        {
            var level = Rotations.Between(Body.Up, Vector3.UnitY);
            var floor = Figure.Rig.Skin(Body.Pose).Min(vertex => Vector3.Dot(vertex, Body.Up));
            return new(level, -(Vector3.Transform(Body.Pose.Root, level) with { Y = floor }));
        }
    }

    /// <summary>Sees the avatar in the subject's pixels.</summary>
    public Camera WorldCamera =>
        ToWorld is var toWorld ? Camera with { Position = toWorld.Position, Rotation = toWorld.Rotation } : default;

    /// <param name="back">The same person from behind.</param>
    public static AvatarFit Of(ParsedPhoto front, ParsedPhoto? back, PhotoInput told, FittedModel model, CancellationToken cancel)
    {
        // Cosines of the head's turn from the camera.
        const float FaceHidden = -0.4f, HairInFullView = -0.7f;
        var fitter = new BodyFitter(model, front.Subject) { Face = front.Face };
        var (body, camera) = (fitter.FitLandmarks(), fitter.Camera);
        var skin = SkinTone.Of(front.Subject, front.Labels, facingAway: body.Gaze.Z < FaceHidden);
        var legwear = new Legwear(front, body, camera);
        var hem = legwear.Hem(told.Garment);
        legwear.Relabel(hem);
        cancel.ThrowIfCancellationRequested();
        body = fitter.FitSilhouette(body, front.Matte, hem);
        var rear = back is null ? null : RearView.Fit(back, model, body.Shape, hem, skin, told.Hair);
        var ownHair = Hairstyle.Of(front, skin, body, model.Model, camera, told.Hair);
        var hair = rear?.Hair.Length == HairLength.Long ? rear.Hair : ownHair;

        cancel.ThrowIfCancellationRequested();
        var figure = ClothedMesh.Of(model, body.Rig, hem);
        if (front.Face is { } face)
            figure = FaceGraft.Onto(figure, model.Model, face, -body.AtMarker(Marker.LeftEye).Position.Z / camera.FocalPixels);
        figure = new SilhouetteInflation(figure, body, camera, front, hair.Length).Inflate();
        if (hem is not null)
            figure = Skirt.Flare(Skirt.AddTo(figure), body, camera, front);
        if (hair.Length == HairLength.Long)
            figure = LongHair.AddTo(figure, hair, fromBehind: hair != ownHair || body.Gaze.Z < HairInFullView);

        cancel.ThrowIfCancellationRequested();
        var registered = Registration.Of(figure, body, camera, front);
        figure = Registration.Keep(figure, body.Pose, registered);
        var projection = new TextureProjection(front, figure, body.Pose, registered, camera)
        {
            Behind = rear?.Onto(figure, front),
        };
        cancel.ThrowIfCancellationRequested();
        var completion = new TextureCompletion(figure, projection, skin, ownHair with { Drop = hair.Drop }, scalp =>
            new(ownHair, front, scalp));
        cancel.ThrowIfCancellationRequested();
        var (posed, outlined) = (figure.Rig.Skin(body.Pose), SilhouetteGaps.Gaps(registered, figure.Triangles, camera, front.Matte));
        var worn = completion.Worn();
        figure = Tailoring.Of(figure, worn, [.. outlined.Where(gap => !gap.Blocked).Select(gap => gap.Vertex)]);
        Vector3[] dressed = [.. figure.Rig.Skin(body.Pose).Select((point, vertex) => point - posed[vertex] + registered[vertex])];
        HairCard? card = null;
        if (!completion.IsBald && HairMatte.Of(front, ownHair) is { } matte)
        {
            var skull = figure.Rig.Vertices.Max(point => point.Y) - figure.Head.Centre.Y;
            (figure, card) = HairCard.AddTo(figure, body.Pose, dressed, camera, matte);
            if (Headwear.Of(ownHair, front.Labels, skull) is { } shape)
                (figure, card) = card.With(figure, body.Pose, shape);
        }

        var surface = TextureBaker.Bake(figure, projection, completion, card, ColourCast.Of(front.Subject.Colours, skin),
            PersonCrop.PixelsPerMetre * front.Subject.Detail);
        (figure, surface, registered) =
            new LayerEdges(figure, worn, completion.MaterialAt).Cut(surface, [.. registered, .. card?.Posed ?? []]);
        return new(front, camera, body, figure, registered, surface, hair.Length, completion.FaceSeen);
    }

    public Avatar ToAvatar(IEnumerable<string> warnings)
    {
        var toWorld = ToWorld;
        var pose = new Pose(
            toWorld.Apply(Body.Pose.Root), [toWorld.Rotation * Body.Pose.Rotations[Joint.Pelvis], .. Body.Pose.Rotations[1..]]);
        var camera = WorldCamera with
        {
            FocalPixels = Camera.FocalPixels * Subject.Photo.FullHeight / (Subject.Photo.Picture.Height * Subject.Scale),
            Centre = Subject.ToFullPhoto(Camera.Centre),
            Width = Subject.Photo.FullWidth,
            Height = Subject.Photo.FullHeight,
        };
        return Footwear.On(new(Figure.Rig, Surface, Body.Shape, pose, camera, [.. warnings])
        {
            Cutout = Reading.WithBelongings.CutOut(Subject),
            SeenFrom = Subject.IsHalfBody ? HighestUnseen() : 0,
            Looseness = Figure.Looseness(),
            Moment = [.. Registered.Zip(Figure.Rig.Skin(pose), (seen, skinned) => toWorld.Apply(seen) - skinned)],
        });
    }

    /// <summary>Where the photo's lower edge cuts the body; the knees, if something else hides the legs.</summary>
    private float HighestUnseen() => Enumerable.Range(0, Figure.VertexCount)
        .Where(vertex => (Figure.Parts[vertex] == BodyPart.Torso || Figure.Parts[vertex].IsLeg())
            && Camera.Project(Registered[vertex]).Y > Subject.Height)
        .Select(vertex => Figure.Rig.Vertices[vertex].Y).Order().ToArray() is [_, ..] unseen
        ? unseen[unseen.Length * 97 / 100]
        : Figure.Rig.Skeleton.Rest[Joint.LeftKnee].Y;
}
