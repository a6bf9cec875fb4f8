namespace Reenact.Contracts;

/// <summary>What a job will take, as far as its options tell.</summary>
/// <param name="Megapixels">In all the frames of all its takes.</param>
/// <param name="LeastBytes">Of its outputs. A low estimate, so that no job is refused that would have fitted.</param>
/// <param name="Seconds">A rough guess for two cores, which <c>Backlog</c> corrects by how long jobs have really taken.</param>
internal readonly record struct JobCost(double Megapixels, long LeastBytes, double Seconds)
{
    private const double SecondsAJob = 0.2, SecondsAFrame = 0.004, SecondsAMegapixel = 0.008;

    public static JobCost Of(JobOptions options)
    {
        var (plan, chunks) = (OutputPlan.For(options), ChunkPlan.For(options));
        var frames = (double)options.Takes * (plan.ChunkCount == 0 ? 0 : chunks.FirstFrame(plan.ChunkCount));
        var megapixels = frames * options.Width * options.Height / 1e6;
        return new(
            megapixels, (long)(1e6 * megapixels * plan.Formats.Sum(LeastBytesAPixel)),
            SecondsAJob + SecondsAFrame * frames
                + SecondsAMegapixel * megapixels * (1 + plan.Formats.Count(format => !format.IsModel)));
    }

    private static double LeastBytesAPixel(OutputFormat format) => format.Name switch
    {
        "png" => 0.1,
        "mov" => 0.08,
        "gif" or "webp" => 0.002,
        "mp4" or "webm" or "hls" => 0.0003,
        _ => 0,
    };
}
