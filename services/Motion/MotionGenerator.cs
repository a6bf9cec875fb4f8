using Reenact.Body;

namespace Reenact.Motion;

internal sealed class MotionGenerator
{
    private readonly Skeleton skeleton = new(new Vector3[Joint.Count]);

    public MotionClip Generate(string action, Pose start, float seconds, int seed, CancellationToken cancel) => new(skeleton, [start]);
}
