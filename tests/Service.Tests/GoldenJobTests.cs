using System.IO.Compression;
using Reenact.Hosting;

namespace Reenact.Service.Tests;

/// <summary>Today's server on the data folder that release 0.1.0 left when it was killed.</summary>
public sealed class GoldenJobTests(GoldenJobTests.Upgraded upgraded) : IClassFixture<GoldenJobTests.Upgraded>
{
    private const int Width = 48, Height = 80;

    private Api Api => upgraded.Site.Api;

    [Fact]
    public async Task A_finished_job_keeps_its_status_and_its_files()
    {
        var job = await Api.JobAsync(Golden.FinishedJob);

        Assert.Equal(
            ("succeeded", "order 7", "7", "20.505"),
            (job.Text("status"), job.Text("metadata"), job.Text("options", "seed"), job.Text("timings", "total")));
        Assert.Equal(
            [("video.mp4", "5868"), ("motion.bvh", "8783")],
            job["outputs"]!.AsArray().Select(output => (output!.Text("name"), output!.Text("bytes"))));
        Assert.Equal("4a80ec068de0d791", Golden.Hash(await Api.VideoAsync(Golden.FinishedJob)));
        Assert.StartsWith("HIERARCHY", await Api.Http.GetStringAsync(job["outputs"]![1]!.Text("url")));
    }

    [Fact]
    public async Task A_failed_job_keeps_its_error()
    {
        var job = await Api.JobAsync(Golden.FailedJob);

        Assert.Equal(
            ("failed", "reconstruction", "no_person"), (job.Text("status"), job.Text("stage"), job.Text("error", "code")));
        Assert.StartsWith("No person was found in blank.png", job.Text("error", "message"));
    }

    [Fact]
    public async Task The_lists_and_the_webhook_secret_are_as_they_were()
    {
        Assert.Equal([Golden.FourTakesJob, Golden.HalfEncodedJob, Golden.FailedJob, Golden.FinishedJob], await Api.ListAsync());
        Assert.Equal([Golden.FailedJob], await Api.ListAsync("status=failed"));
        Assert.StartsWith("whsec_PlEOZBM0", (await Api.GetAsync("v1/webhook-secret")).Text("secret"));
    }

    [Fact]
    public async Task A_half_encoded_job_joins_its_old_segment_to_a_new_one()
    {
        await ResumesAsync(Golden.HalfEncodedJob);

        var frames = await PixelsAsync(Golden.HalfEncodedJob, "video.mp4");

        Assert.Equal(25, frames.Length);
        Assert.All(frames, frame =>
        {
            AssertShows([0x20, 0x40, 0x60], frame, 2, 2);
            // Only skin is this red.
            Assert.InRange(frame.Chunk(3).Count(pixel => pixel[0] > 120), 20, 400);
        });
    }

    [Fact]
    public async Task Takes_that_stopped_at_a_segment_at_layers_at_meshes_and_at_a_motion_all_finish()
    {
        await ResumesAsync(Golden.FourTakesJob);

        foreach (var take in (string[])["", "-2", "-3", "-4"])
        {
            var frames = await PixelsAsync(Golden.FourTakesJob, $"video{take}.mp4");
            using var pictures = new ZipArchive(new MemoryStream(await OutputAsync(Golden.FourTakesJob, $"frames{take}.zip")));

            Assert.Equal((2, 2), (frames.Length, pictures.Entries.Count));
            Assert.All(frames, frame =>
            {
                // The photo's wall, and its shirt.
                AssertShows([233, 223, 208], frame, 2, 2);
                AssertShows([61, 71, 97], frame, 24, 30);
            });
        }
    }

    /// <summary>Leaves room for another FFmpeg, and for changes to how frames are drawn.</summary>
    private static void AssertShows(int[] colour, byte[] frame, int x, int y) => Assert.Equal(
        colour, frame.Skip(3 * (y * Width + x)).Take(3).Select(value => (int)value),
        (expected, actual) => Math.Abs(expected - actual) <= 20);

    /// <summary>A job would also succeed by throwing away what it cannot read, and making that again.</summary>
    private async Task ResumesAsync(string id)
    {
        await Api.EndsAsync(id);
        var kept = upgraded.Before.Where(stored => stored.IsUnder($"jobs/{id}/") && !stored.IsUnder($"jobs/{id}/work/"));
        Assert.Superset(kept.ToHashSet(), (await upgraded.Site.Store.ListAsync($"jobs/{id}/", default)).ToHashSet());
    }

    private Task<byte[]> OutputAsync(string id, string name) => Api.Http.GetByteArrayAsync($"v1/jobs/{id}/outputs/{name}");

    /// <returns>Each frame, in RGB.</returns>
    private async Task<byte[][]> PixelsAsync(string id, string name)
    {
        var path = upgraded.Site.PathOf($"{id}-{name}");
        await File.WriteAllBytesAsync(path, await OutputAsync(id, name));
        var decoded = await Finished.ToolAsync(
            "ffmpeg", "-nostdin", "-v", "error", "-xerror", "-i", path, "-f", "rawvideo", "-pix_fmt", "rgb24", "-");
        return [.. decoded.OutputBytes.Chunk(3 * Width * Height)];
    }

    public sealed class Upgraded : IAsyncLifetime
    {
        internal Site Site { get; } = new();

        internal IReadOnlyList<Hosting.StoredObject> Before { get; private set; } = [];

        public async Task InitializeAsync()
        {
            Golden.UnpackStore(Site.Data);
            // No setting keeps a job for ever, and these would expire.
            await Site.Store.DeleteAllAsync(Gateway.JobIndex.Endings, default);
            Before = await Site.Store.ListAsync("jobs/", default);
            await Site.Serve().ReadyAsync();
        }

        public async Task DisposeAsync() => await Site.DisposeAsync();
    }
}
