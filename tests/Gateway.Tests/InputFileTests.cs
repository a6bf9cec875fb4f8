using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Reenact.Contracts;
using Reenact.Hosting;
using Reenact.Media;

namespace Reenact.Gateway.Tests;

public sealed class InputFileTests : IDisposable
{
    private static readonly byte[] Photo = File.ReadAllBytes(Checkout.SamplePhoto);

    private readonly TestFolder _data = new(), _files = new();
    private readonly FolderStore _store;

    public InputFileTests() => _store = new(_data.Root);

    public void Dispose()
    {
        _data.Dispose();
        _files.Dispose();
    }

    [Fact]
    public async Task Files_and_choices_are_stored_with_the_job()
    {
        var job = await SubmitAsync(
            "action=wave camera=Orbit person=2 garment=coat hair=long facing=back renderer=raster",
            ("background", Photo), ("back", Photo));

        var stored = await _store.ReadAsync(Artifacts.Job(job.Id), default);
        var expected = new JobOptions("wave")
        {
            Background = Backgrounds.File,
            Camera = CameraMove.Orbit,
            Person = 2,
            Garment = Garment.Coat,
            Hair = HairLength.Long,
            Facing = Facing.Back,
            Renderer = RendererKind.Raster,
        };
        Assert.Equal(expected, stored.Options);
        Assert.Equal(["back", "background"], stored.Files.Keys.Order());
        Assert.Equal(Photo, await _store.ReadBytesAsync(Artifacts.Input(job.Id, JobFields.Back).Key, default));
        Assert.Contains("\"Camera\":\"orbit\"", JsonSerializer.Serialize(expected));
    }

    [Theory]
    [InlineData("clip.mp4")]
    [InlineData("clip.mkv")]
    [InlineData("clip.gif")]
    [InlineData("clip.ts")]
    public async Task A_motion_needs_no_action_and_sets_the_length(string name)
    {
        var job = await SubmitAsync("", ("motion", await ClipAsync(name, "color=s=64x48:r=10:d=1.5")));

        Assert.Equal(1.5, job.Options.Seconds, 0.01);
    }

    [Theory]
    [InlineData("seconds=4.4", "given plays at 120% of its speed, to fit a whole number of times; --seconds 3 would suit it.")]
    [InlineData("seconds=6", null)]
    [InlineData("seconds=4.4 background=photo", null)]
    public async Task A_motion_that_loops_at_a_very_different_tempo_is_warned_of(string options, string? warning)
    {
        var job = await SubmitAsync($"loop=true {options}", ("motion", await ClipAsync("clip.mp4", "color=s=64x48:r=10:d=3")));

        Assert.Equal(warning, job.Warnings.SingleOrDefault());
    }

    [Theory]
    [InlineData("motion=new", "motion")]
    [InlineData("motion=new continue=true", "continue model motion")]
    [InlineData("upper=wave lower=wave", "lower model upper")]
    [InlineData("upper=", "continue model motion")]
    public async Task A_remake_drops_the_earlier_fields_that_contradict_the_new_ones(string sent, string kept)
    {
        var job = await SubmitAsync("continue=true", ("motion", await ClipAsync("clip.mp4", "color=s=64x48:r=10:d=1")));
        var fields = new Dictionary<string, string> { ["continue"] = "true", ["model"] = "behavior" };
        using var body = new MultipartFormDataContent();
        foreach (var field in sent.Split(' ').Select(field => field.Split('=')))
            body.Add(new StringContent(field[1]), field[0]);
        var http = new DefaultHttpContext();
        (http.Request.ContentType, http.Request.Body) = ($"{body.Headers.ContentType}", await body.ReadAsStreamAsync());
        http.Features.Set<IHttpMaxRequestBodySizeFeature>(new NoBodyLimit());
        using var form = await JobForm.ReadAsync(http.Request, JobForm.TextFields, JobForm.FileFields, default);

        await form.InheritAsync(job with { Sender = new("", null, null, null) { Fields = fields } }, _store, default);

        Assert.Equal(kept.Split(' '), JobFields.OfMotion.Where(form.Has).Order());
    }

    [Fact]
    public async Task A_motion_past_the_longest_output_is_refused_unless_a_length_is_given()
    {
        var clip = await ClipAsync("long.mp4", $"color=s=16x16:r=1:d={Limits.OutputSeconds + 2}");

        var refusal = await Assert.ThrowsAsync<BadInputException>(() => SubmitAsync("", ("motion", clip)));

        Assert.Contains("--seconds", refusal.Message);
        Assert.Equal(3, (await SubmitAsync("seconds=3", ("motion", clip))).Options.Seconds);
    }

    [Fact]
    public async Task The_photo_as_background_gives_the_video_its_shape()
    {
        var photo = await ClipAsync("wide.png", "color=s=300x200:r=1:d=1");

        var job = await SubmitAsync("action=wave background=photo", photo);

        Assert.Equal((1280, 854), (job.Options.Width, job.Options.Height));
    }

    [Theory]
    [InlineData("", "motion", "", "is empty")]
    [InlineData("", "motion", "\uFEFFHIERARCHY\nROOT Hips", "line 2: the file ends")]
    [InlineData("", "motion", "ffconcat version 1.0\nfile video\n", "is not a video")]
    [InlineData("action=wave", "motion", "?", "leave one of them out")]
    [InlineData("action=wave", "audio", "#EXTM3U\n#EXTINF:1,\naudio\n", "has no sound")]
    [InlineData("action=wave", "mask", "?", "is not an image")]
    [InlineData("action=wave background=studio", "background", "?", "leave one of them out")]
    [InlineData("action=wave background=transparent", "", "", "cannot hold a transparent background")]
    [InlineData("action=wave background=#12345g", "", "", "--background must be")]
    [InlineData("action=wave background=file", "", "", "--background must be")]
    [InlineData("action=wave background=photo camera=orbit", "", "", "the photo's own camera")]
    [InlineData("action=wave camera=1", "", "", "fixed, follow or orbit")]
    [InlineData("action=wave person=0", "", "", "--person must be")]
    public async Task What_cannot_be_used_is_refused_with_its_cause_and_nothing_is_stored(
        string options, string field, string content, string cause)
    {
        var refusal = await Assert.ThrowsAsync<BadInputException>(
            () => SubmitAsync(options, (field, System.Text.Encoding.UTF8.GetBytes(content))));

        Assert.Contains(cause, refusal.Message);
        Assert.Equal([Artifacts.Catalogue.Key], _data.Files());
    }

    [Fact]
    public async Task A_video_past_the_limit_is_refused_before_it_is_read()
    {
        await using var huge = File.Create(_files.PathOf("huge.mp4"));
        huge.SetLength(Limits.VideoBytes + 1);
        using var folder = new ScratchFolder();

        var refusal = await Assert.ThrowsAsync<BadInputException>(() => VideoFile.CopyAsync(huge, "huge.mp4", folder, default));

        Assert.Contains("500 MB", refusal.Message);
        Assert.Equal(0, huge.Position);
    }

    [Fact]
    public async Task A_video_that_was_cut_off_is_refused_when_its_frames_run_out()
    {
        var path = _files.PathOf("cut.mp4");
        await Finished.ToolAsync(
            "ffmpeg", "-nostdin", "-f", "lavfi", "-i", "testsrc2=s=64x48:r=10:d=4", "-movflags", "faststart", path);
        Assert.Equal(40, VideoFile.Open(path, "cut.mp4", default).Frames(10, 32, default).Count());
        await using (var file = File.OpenWrite(path))
            file.SetLength(file.Length / 2);

        var refusal = Assert.Throws<BadInputException>(
            () => VideoFile.Open(path, "cut.mp4", default).Frames(10, 32, default).Count());

        Assert.Contains("cut off", refusal.Message);
    }

    private async Task<byte[]> ClipAsync(string name, string source)
    {
        await Finished.ToolAsync("ffmpeg", ["-nostdin", "-v", "error", "-f", "lavfi", "-i", source, _files.PathOf(name)]);
        return await File.ReadAllBytesAsync(_files.PathOf(name));
    }

    private Task<Job> SubmitAsync(string options, params (string Field, byte[] Content)[] files) =>
        SubmitAsync(options, Photo, files);

    private async Task<Job> SubmitAsync(string options, byte[] photo, params (string Field, byte[] Content)[] files)
    {
        await _store.ReplaceAsync(Artifacts.Catalogue, [new("wave", "", [])], default);
        var texts = options.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Split('='))
            .ToDictionary(pair => pair[0], pair => pair[1]);
        JobRequest request = new("local", "a.jpg", photo, texts.GetValueOrDefault)
        {
            Files = files.ToDictionary(file => file.Field, file => new InputFile("given", new MemoryStream(file.Content))),
        };
        return await new JobIntake(_store, (_, _) => Task.CompletedTask).SubmitAsync(request, default);
    }

    private sealed class NoBodyLimit : IHttpMaxRequestBodySizeFeature
    {
        public bool IsReadOnly => false;

        public long? MaxRequestBodySize { get; set; }
    }
}
