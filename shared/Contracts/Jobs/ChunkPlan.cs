namespace Reenact.Contracts;

/// <summary>How a clip's frames are cut into chunks. The cut is even, so no chunk is a stub of one frame.</summary>
internal readonly record struct ChunkPlan(int FrameCount, int ChunkCount)
{
    private const int ChunkSeconds = 2;

    // Each chunk costs a key frame and a start of FFmpeg, and its meshes are held in memory together.
    private const int FewestFramesAimedFor = 24;
    private const int MostFrames = 120;

    public static ChunkPlan For(JobOptions options)
    {
        var frames = (int)Math.Round(options.Seconds * options.Fps, MidpointRounding.AwayFromZero);
        var framesEach = Math.Clamp(ChunkSeconds * options.Fps, FewestFramesAimedFor, MostFrames);
        return new(frames, (frames + framesEach - 1) / framesEach);
    }

    public int FirstFrame(int chunk) => (int)((long)chunk * FrameCount / ChunkCount);

    public int FramesIn(int chunk) => FirstFrame(chunk + 1) - FirstFrame(chunk);
}
