using Reenact.Learning;

namespace Reenact.Motion;

internal static class MotionTrainer
{
    public static void Train(TrainingOptions options, IProgress<TrainingProgress> progress, CancellationToken cancel) =>
        throw new NotImplementedException();
}
