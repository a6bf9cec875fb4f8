using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>Every step's result for one person, from the matte to the textured mesh, in the fit's camera space.</summary>
internal sealed record Likeness(
    Subject Subject,
    Matte Matte,
    Camera Camera,
    BodyState Body,
    Figure Figure,
    Surface Surface,
    bool FaceSeen)
{
    public static Likeness Of(Subject subject, FittedModel model, CancellationToken cancel)
    {
        var matte = Matte.Of(subject);
        cancel.ThrowIfCancellationRequested();
        var fitter = new BodyFitter(model, subject);
        var body = fitter.FitLandmarks();
        var skin = Complexion.Of(subject, matte, facingAway: body.Gaze.Z < -0.4f);
        var hem = HemFinder.Find(subject, matte, skin, body, fitter.Camera);
        body = fitter.FitSilhouette(body, matte, hem);

        cancel.ThrowIfCancellationRequested();
        var figure = Figure.Of(model, body.Rig);
        if (hem is not null)
            figure = Skirt.Flare(Skirt.AddTo(figure, hem.Value), body.Pose, fitter.Camera, matte);
        var push = new SilhouettePush(figure, body, fitter.Camera, matte);
        figure = push.Inflate();

        cancel.ThrowIfCancellationRequested();
        var projection = new Projection(subject, matte, figure, body.Pose, push.Register(figure.Rig), fitter.Camera, skin);
        var completion = new Completion(figure, projection, skin);
        var surface = TextureBaker.Bake(figure, projection, completion, Subject.PixelsPerMetre * subject.Detail);
        return new(subject, matte, fitter.Camera, body, figure, surface, completion.FaceSeen);
    }

    /// <summary>Moves from the camera's space to the world's, where the person stands on the floor above the origin.</summary>
    public Avatar ToAvatar(IEnumerable<string> warnings)
    {
        var level = Rotations.Between(Body.Up, Vector3.UnitY);
        var floor = Figure.Rig.Skin(Body.Pose).Min(vertex => Vector3.Dot(vertex, Body.Up));
        var toWorld = new Placement(level, -(Vector3.Transform(Body.Pose.Root, level) with { Y = floor }));
        var pose = new Pose(
            toWorld.Apply(Body.Pose.Root),
            [level * Body.Pose.Rotations[Joint.Pelvis], .. Body.Pose.Rotations[1..]]);
        var focal = Camera.FocalPixels * Subject.Photo.FullHeight / (Subject.Photo.Picture.Height * Subject.Scale);
        var camera = new Camera(
            toWorld.Position,
            level,
            focal,
            Subject.ToFullPhoto(Camera.Centre),
            Subject.Photo.FullWidth,
            Subject.Photo.FullHeight);
        string[] aboutFace = FaceSeen
            ? []
            : ["The photo does not show the face, so a plain one is drawn. One from the front works best."];
        return new(Figure.Rig, Surface, Body.Shape, pose, camera, [.. warnings, .. aboutFace])
        {
            Cutout = Matte.CutOut(Subject),
            Looseness =
            [
                .. Figure.Parts.Select((part, vertex) => part == BodyPart.Skirt
                    ? Ramp.Smooth(0.05f, -0.2f, Figure.Rig.Vertices[vertex].Y - Figure.Rig.BindPose.Root.Y)
                    : 0.5f * Ramp.Smooth(0, 0.03f, Vector3.Distance(Figure.Rig.Vertices[vertex], Figure.Bare.Vertices[vertex]))),
            ],
        };
    }
}
