using Reenact.Graphics;
using Reenact.Reconstruction;
using Reenact.SyntheticHumans;

namespace Reenact.Lab;

/// <summary>Makes the U-Net's training pairs, which takes four of the services, and trains it on them.</summary>
internal static class RendererTraining
{
    public const int UsualHumans = 160, UsualSteps = 4000;

    private const int ActionViews = 6, PhotoPoseViews = 2;

    /// <param name="photos">Its training photos are targets too.</param>
    public static void Run(
        SyntheticTrainingRun run, ParsingSet? photos, Wardrobe wardrobe, IProgress<TrainingProgress> progress,
        CancellationToken cancel)
    {
        var (builder, poses) = (new AvatarBuilder(), new ActionPoses(run.Seed, cancel));
        byte[] Pairs(int seed)
        {
            var shoot = SyntheticShoot.Of(wardrobe, builder, seed, heldOut: false, cancel);
            return RendererExample.Of(shoot.Avatar, Views(shoot, poses, new(seed))).ToBytes();
        }

        var paths = photos?.Photos("train").ToArray() ?? [];
        byte[] PhotoPair(int index) =>
            AlignedPair.Of(paths[index], builder, run.SeedFor(index), cancel)?.Example().ToBytes() ?? [];
        var real = paths.Length == 0
            ? []
            : new ExampleFile(ParserTraining.PhotosPath(run), $"renderer 2 {run.Seed} {paths.Length} {paths[0]}")
                .Fill(paths.Length, PhotoPair, "Reconstructing photos", progress, cancel);
        var examples = real.Concat(run.Examples("renderer 2", Pairs, progress, cancel)).Where(bytes => bytes.Length > 0);
        RendererTrainer.Train(run, [.. examples.Select(RendererExample.Read)], progress, cancel);
    }

    private static IEnumerable<TrainingView> Views(SyntheticShoot shoot, ActionPoses poses, Random random)
    {
        var skeleton = shoot.Human.Rig.Skeleton;
        var others = Enumerable.Range(0, ActionViews + PhotoPoseViews)
            .Select(view => view < ActionViews ? poses.Sample(skeleton, random)[0] : PhotoPoses.Any(skeleton, random));
        // The photo's own pose teaches that what has not moved is to be left alone.
        return others.Select(pose => (Pose: pose, Frame: shoot.Repose(pose)))
            .Append((shoot.Pose, Frame: new PosedFrame(shoot.InPhoto(shoot.Avatar.AsPhotographed()), shoot.Camera)))
            .Select(view => new TrainingView(view.Frame, camera => shoot.Truth(view.Pose, camera, oversampling: 1)));
    }
}
