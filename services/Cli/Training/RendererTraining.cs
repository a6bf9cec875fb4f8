using Reenact.Figures;
using Reenact.Graphics;
using Reenact.Learning;
using Reenact.Reconstruction;
using Reenact.Rendering;

namespace Reenact.Cli;

/// <summary>Makes the U-Net's training pairs, which takes four of the services, and trains it on them.</summary>
internal static class RendererTraining
{
    public const int UsualFigures = 160, UsualSteps = 3600;

    private const int ActionViews = 6, PortraitViews = 2;

    public static void Run(FigureTraining run, Wardrobe wardrobe, IProgress<TrainingProgress> progress, CancellationToken cancel)
    {
        var (builder, poses) = (new AvatarBuilder(), new ActionPoses(run.Seed, cancel));
        byte[] Pairs(int seed)
        {
            var shoot = FigureShoot.Of(wardrobe, builder, seed, heldOut: false, cancel);
            return RendererExample.Of(shoot.Avatar, Views(shoot, poses, new(seed))).ToBytes();
        }

        RendererTrainer.Train(
            run, run.Examples("renderer", Pairs, progress, cancel).ConvertAll(RendererExample.Read), progress, cancel);
    }

    private static IEnumerable<TrainingView> Views(FigureShoot shoot, ActionPoses poses, Random random)
    {
        var skeleton = shoot.Figure.Rig.Skeleton;
        var others = Enumerable.Range(0, ActionViews + PortraitViews)
            .Select(view => view < ActionViews ? poses.Any(skeleton, random)[0] : PortraitPoses.Any(skeleton, random));
        // The photo's own pose teaches that what has not moved is to be left alone.
        return others.Select(pose => (Pose: pose, Frame: shoot.Repose(pose)))
            .Append((shoot.Pose, Frame: new PosedFrame(shoot.InPhoto(shoot.Avatar.AsPhotographed()), shoot.Camera)))
            .Select(view => new TrainingView(view.Frame, camera => shoot.Truth(view.Pose, camera, oversampling: 1)));
    }
}
