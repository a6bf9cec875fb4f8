using System.IO.Compression;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Reenact.Service.Tests;

/// <summary>The studio, used in a real browser against a real server.</summary>
[Collection(nameof(KeyedServer))]
public sealed class StudioTests(KeyedServer server, Chromium chromium) : IClassFixture<Chromium>
{
    // A file's name can hold neither a slash nor, as browsers send it, a double quote.
    private const string Markup = "<img src=x onerror=alert(1)> & <b>'Zoë'";

    [Fact]
    public async Task A_producer_makes_two_takes_compares_them_turns_the_avatar_and_finds_it_all_after_a_reload()
    {
        using var api = await server.NewUserAsync();
        await using var tab = await Tab.OpenAsync(chromium, api, signsIn: false);
        var page = tab.Page;
        await tab.EnterKeyAsync("another-key");
        await tab.ShowsAsync("doesn't know that key");
        await tab.EnterKeyAsync(api.Key!);
        await tab.Radio("Jump").CheckAsync();
        await tab.ShowsAsync("has given their consent");

        await tab.HandOverAsync("drop", $"{Markup}.jpg", Api.Photo);
        await tab.ShowsAsync("One person found");
        await tab.ShowsAsync($"{Markup}.jpg");
        await tab.Labelled("Seconds of this action").FillAsync("0.5");
        foreach (var choice in (string[])["1:1", "Colour", "Fixed", "2", "Draft"])
            await tab.Radio(choice).CheckAsync();
        await tab.Button("Make the video").ClickAsync();

        var options = (await api.EndsAsync(await tab.JobIdAsync()))["options"]!;
        Assert.Equal(
            ["jump", "#00b140", "fixed", "2"],
            ((string[])["action", "background", "camera", "takes"]).Select(name => options.Text(name)));
        Assert.Equal("360x360 for 0.5 s", await Tab.PlayAsync(page.Locator("video")));

        await tab.Radio("Compare takes").CheckAsync();
        await tab.Labelled("Time").FillAsync("0.2");
        Assert.Equal(
            ["video.mp4 at 0.2", "video-2.mp4 at 0.2"],
            await page.Locator("video").EvaluateAllAsync<string[]>(
                "all => all.map(video => `${new URL(video.src).pathname.split('/').pop()} at ${video.currentTime.toFixed(1)}`)"));

        await tab.Radio("3D avatar").CheckAsync();
        await Expect(tab.Labelled("Turn")).ToBeEnabledAsync();
        var front = await WidthOfAvatarAsync(tab);
        await tab.Labelled("Turn").FillAsync("90");
        Assert.InRange(await WidthOfAvatarAsync(tab), 0.2 * front, 0.8 * front);

        await page.GetByRole(AriaRole.Link, new() { Name = "Library", Exact = true }).ClickAsync();
        await page.ReloadAsync();
        await page.GetByRole(AriaRole.Link, new() { Name = $"{Markup}.jpg" }).ClickAsync();
        await tab.Radio("Take 2").CheckAsync();
        var download = await page.RunAndWaitForDownloadAsync(() => tab.Button("BVH").ClickAsync());
        Assert.EndsWith("motion-2.bvh", download.SuggestedFilename);
        Assert.StartsWith("HIERARCHY", await File.ReadAllTextAsync(await download.PathAsync()));

        Assert.Equal(2, (await api.ListAsync()).Length);
        await tab.Button("Delete").ClickAsync();
        await tab.Button("Delete it").ClickAsync();
        await tab.ShowsAsync("No videos yet");
        Assert.Empty(await api.ListAsync());
        Assert.Empty(tab.Faults);
    }

    [Fact]
    public async Task It_says_why_a_photo_will_not_do_and_lets_the_user_pick_one_of_several_people()
    {
        using var api = await server.NewUserAsync();
        await using var tab = await Tab.OpenAsync(chromium, api);

        await tab.Button("Make the video").ClickAsync();
        await tab.ShowsAsync("Add a photo first");
        await tab.PickAsync("Choose a photo", $"{Markup}.png", "Not a picture"u8.ToArray());
        await tab.ShowsAsync($"{Markup}.png is not an image");
        await tab.HandOverAsync("paste", "wall.jpg", await Photos.EmptyAsync());
        await tab.ShowsAsync("No person was found in wall.jpg");
        await tab.Button("Make the video").ClickAsync();
        await tab.ShowsAsync("This photo won't do");
        Assert.Empty(await api.ListAsync());

        await tab.PickAsync("Choose a photo", "pair.jpg", await Photos.PairAsync());
        var people = tab.Page.GetByRole(AriaRole.Group, new() { Name = "2 people found" }).GetByRole(AriaRole.Radio);
        await Expect(people.Last).ToBeCheckedAsync();
        await people.First.CheckAsync();
        await tab.Button("Make the video").ClickAsync();
        var id = await tab.JobIdAsync();
        await tab.Button("Cancel").ClickAsync();

        Assert.Equal("1", (await api.EndsAsync(id, "canceled")).Text("options", "person"));
        await tab.Button("Try again").WaitForAsync();
        Assert.Empty(tab.Faults);
    }

    [Fact]
    public async Task Another_programs_job_shows_each_stage_live_and_its_metadata_as_text()
    {
        using var api = await server.NewUserAsync();
        var metadata = $"</dd><script>alert(\"x\")</script>{Markup}";
        server.Site.FFmpeg.Hold();
        await api.SubmitAsync(RiggedFFmpeg.HeldSize, $"metadata={metadata}");
        await using var tab = await Tab.OpenAsync(chromium, api, "#/jobs");

        await tab.Page.GetByRole(AriaRole.Link, new() { Name = metadata }).ClickAsync();
        await Expect(tab.Labelled("Rendering")).ToHaveJSPropertyAsync("value", 1);
        await Expect(tab.Labelled("Encoding")).ToHaveJSPropertyAsync("value", 0);
        server.Site.FFmpeg.Release();

        Assert.Equal("64x64 for 0.5 s", await Tab.PlayAsync(tab.Page.Locator("video")));
        await Expect(tab.Page.GetByRole(AriaRole.Definition).Last).ToHaveTextAsync(metadata);
        Assert.Equal(0, await tab.Page.Locator("main :is(script, b, img)").CountAsync());
        Assert.Empty(tab.Faults);
    }

    [Fact]
    public async Task MP4_WebM_and_HLS_play_in_Chromium_and_download_whole()
    {
        using var api = await server.NewUserAsync();
        var id = await api.SubmitAsync("formats=mp4,webm,hls", "seconds=3");
        var outputs = (await api.EndsAsync(id))["outputs"]!.AsArray();
        await using var tab = await Tab.OpenAsync(chromium, api, $"#/jobs/{id}");
        var video = tab.Page.Locator("video");

        foreach (var name in (string[])["video.mp4", "video.webm", "video.m3u8"])
        {
            var link = outputs.Single(output => output!.Text("name") == name)!.Text("url");
            await video.EvaluateAsync("(video, link) => video.src = link", link);
            Assert.Equal((name, "48x80 for 3.0 s"), (name, await Tab.PlayAsync(video)));
        }

        var mp4 = await tab.Page.RunAndWaitForDownloadAsync(() => tab.Button("MP4").ClickAsync());
        Assert.Equal(await api.VideoAsync(id), await File.ReadAllBytesAsync(await mp4.PathAsync()));
        var download = await tab.Page.RunAndWaitForDownloadAsync(() => tab.Button("HLS").ClickAsync());
        using var folder = new TestFolder();
        await ZipFile.ExtractToDirectoryAsync(await download.PathAsync(), folder.Root);
        Assert.Equal(36, (await Api.FramesOfAsync(folder.PathOf("video.m3u8"))).Length);
        Assert.Empty(tab.Faults);
    }

    [Fact]
    public async Task A_chain_is_put_together_reordered_and_submitted_by_keyboard_alone()
    {
        using var api = await server.NewUserAsync();
        var actions = (await api.GetAsync("v1/actions")).AsArray().Select(action => action!.Text("name")).ToArray();
        await using var tab = await Tab.OpenAsync(chromium, api);
        async Task PressAsync(ILocator target, params string[] keys)
        {
            await tab.TabToAsync(target);
            foreach (var key in keys)
                await tab.Page.Keyboard.PressAsync(key);
        }

        await PressAsync(tab.Button("Try our sample"), "Enter");
        await tab.ShowsAsync("One person found");
        await PressAsync(tab.Labelled("Actions").Locator(":checked"), "ArrowRight", "ArrowRight");
        await PressAsync(tab.Labelled("Seconds of this action"), "1", "Enter");
        await PressAsync(tab.Button("Add an action"), "Enter");
        await PressAsync(tab.Button("Shorter"), "Space", "Space", "Space");
        await PressAsync(tab.Button("Move earlier"), "Enter");
        await PressAsync(tab.Radio("HD"), "ArrowLeft");
        await PressAsync(tab.Button("Make the video"), "Enter");

        var options = (await api.EndsAsync(await tab.JobIdAsync()))["options"]!;
        Assert.Equal($"{actions[0]}:0.5,{actions[2]}:1", options.Text("action"));
        Assert.Equal("360x640 for 1.5 s", await Tab.PlayAsync(tab.Page.Locator("video")));
        Assert.Empty(tab.Faults);
    }

    [Fact]
    public async Task A_dropped_BVH_is_performed_on_a_transparent_background()
    {
        using var api = await server.NewUserAsync();
        var source = await api.SubmitAsync("formats=bvh", "seconds=0.6", "fps=30");
        await api.EndsAsync(source);
        var motion = await api.Http.GetByteArrayAsync($"v1/jobs/{source}/outputs/motion.bvh");
        await using var tab = await Tab.OpenAsync(chromium, api);

        await tab.PickAsync("Choose a photo", "figure.jpg", Api.Photo);
        await tab.HandOverAsync("drop", $"{Markup}.bvh", motion);
        await tab.Radio("Transparent").CheckAsync();
        await tab.Radio("Draft").CheckAsync();
        await tab.Button("Make the video").ClickAsync();

        await api.EndsAsync(await tab.JobIdAsync());
        await Expect(tab.Page.GetByRole(AriaRole.Heading, new() { Level = 1 })).ToHaveTextAsync($"{Markup}.bvh");
        var video = tab.Page.Locator("video");
        Assert.Equal("360x640 for 0.6 s", await Tab.PlayAsync(video));
        var clearAndOpaque = await video.EvaluateAsync<double[]>(
            """
            (video) => {
              const canvas = new OffscreenCanvas(360, 640).getContext("2d");
              canvas.drawImage(video, 0, 0);
              const alphas = canvas.getImageData(0, 0, 360, 640).data.filter((_, index) => index % 4 === 3);
              return [0, 255].map((value) => alphas.filter((alpha) => alpha === value).length / alphas.length);
            }
            """);
        Assert.InRange(clearAndOpaque[0], 0.5, 0.9);
        Assert.InRange(clearAndOpaque[1], 0.1, 0.5);
        Assert.Empty(tab.Faults);
    }

    [Fact]
    public async Task On_a_phone_in_the_dark_the_previews_move_nothing_overflows_and_the_chosen_theme_is_kept()
    {
        using var api = await server.NewUserAsync();
        await using var tab = await Tab.OpenAsync(chromium, api, options: new()
        {
            ViewportSize = new() { Width = 360, Height = 740 },
            HasTouch = true,
            ColorScheme = ColorScheme.Dark,
        });
        Task<int> BrightnessAsync() =>
            tab.Page.EvaluateAsync<int>("+getComputedStyle(document.body).backgroundColor.match(/\\d+/)");

        await tab.Labelled("Search the actions").FillAsync("star jump");
        var preview = tab.Labelled("Actions").Locator("video").First;
        await tab.Radio("Jumping jacks").TapAsync();
        await Expect(tab.Radio("Wave")).ToHaveCountAsync(0);
        await Eventually.UntilAsync(() => preview.EvaluateAsync<bool>("video => !video.paused && video.currentTime > 0.6"));
        await tab.Button("Pause the previews").TapAsync();
        await Expect(preview).ToHaveJSPropertyAsync("paused", true);
        await tab.PickAsync("Choose a photo", $"{new string('w', 200)}.jpg", [1]);
        await tab.ShowsAsync("is not an image");

        Assert.Equal(360, await tab.Page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
        Assert.InRange(await BrightnessAsync(), 0, 40);
        await tab.Button("Switch between light and dark").TapAsync();
        await tab.Page.ReloadAsync();
        Assert.InRange(await BrightnessAsync(), 215, 255);
        Assert.Empty(tab.Faults);
    }

    /// <summary>The widest row of what the canvas draws opaquely, in pixels. A person is narrower from the side.</summary>
    private static async Task<double> WidthOfAvatarAsync(Tab tab) => await tab.Page.Locator("canvas").EvaluateAsync<int>(
        """
        async (canvas) => {
          // A WebGL canvas can be read only in the frame that drew it, and a change of size makes it draw.
          canvas.style.width = `${canvas.clientWidth - 1}px`;
          for (;;) {
            await new Promise(requestAnimationFrame);
            const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
            copy.drawImage(canvas, 0, 0);
            const opaqueIn = (row) => copy.getImageData(0, row, canvas.width, 1).data
              .filter((value, at) => at % 4 === 3 && value === 255);
            const widest = Math.max(...Array.from({ length: canvas.height }, (_, row) => opaqueIn(row).length));
            if (widest > 0) return widest;
          }
        }
        """);
}
