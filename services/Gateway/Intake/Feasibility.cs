using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Gateway;

/// <summary>Refuses at once a job that would otherwise fail only after hours of rendering.</summary>
internal static class Feasibility
{
    private const string Cure = "ask for a smaller size, or fewer seconds, frames a second, takes or formats.";

    /// <param name="mostMegapixels">The operator's limit, if there is one.</param>
    public static async Task CheckAsync(
        JobOptions options, bool hasAudio, IArtifactStore store, int? mostMegapixels, CancellationToken cancel)
    {
        var (cost, room) = (JobCost.Of(options), Math.Min(store.CapacityBytes ?? long.MaxValue, Limits.OutputBytes));
        if (cost.LeastBytes > room)
            throw new BadInputException(
                ErrorCodes.JobTooLarge,
                $"The outputs would take over {cost.LeastBytes / 1e9:N1} GB, " +
                $"and at most {room / 1e9:N1} GB can be stored; {Cure}");
        if (cost.Megapixels > mostMegapixels)
            throw new BadInputException(
                ErrorCodes.JobTooLarge,
                $"The job's frames have {Math.Ceiling(cost.Megapixels):N0} megapixels in all, " +
                $"and this server allows {mostMegapixels:N0}; {Cure}");
        if (await FindEncodersAsync(store, cancel) is { } present
            && Encoders.Missing(OutputPlan.For(options).Formats, hasAudio, present) is { } missing)
            throw BadInputException.InvalidOption(
                $"FFmpeg here has no {missing}; choose another format, or install a fuller FFmpeg.");
    }

    private static async Task<IReadOnlyList<string>?> FindEncodersAsync(IArtifactStore store, CancellationToken cancel)
    {
        try
        {
            return await store.ReadAsync(Artifacts.Encoders, cancel);
        }
        catch (ArtifactLostException)
        {
            // No encoding worker has started yet.
            return null;
        }
    }
}
