using System.Collections.Concurrent;
using Microsoft.Playwright;

namespace Reenact.Service.Tests;

/// <summary>The studio in a browser of its own, which notes all that a page should never do.</summary>
internal sealed class Tab : IAsyncDisposable
{
    private readonly ConcurrentQueue<string> _faults = [];

    private Tab(IPage page, string url)
    {
        Page = page;
        page.SetDefaultTimeout((float)Patience.Limit.TotalMilliseconds);
        page.PageError += (_, error) => _faults.Enqueue(error);
        page.Dialog += (_, dialog) => _faults.Enqueue($"A script opened a dialog: {dialog.Message}");
        page.Console += (_, line) =>
        {
            // A breach of the content policy is logged. So is each refusal by the API, which the page shows.
            if (line.Type == "error" && !line.Location.StartsWith($"{url}/v1/", StringComparison.Ordinal))
                _faults.Enqueue($"{line.Text} at {line.Location}");
        };
        page.Request += (_, request) =>
        {
            if (!((string[])[$"{url}/", "blob:", "data:"]).Any(own => request.Url.StartsWith(own, StringComparison.Ordinal)))
                _faults.Enqueue($"A request left the server: {request.Url}");
        };
    }

    public IPage Page { get; }

    public IEnumerable<string> Faults => _faults;

    /// <param name="options">By default a desktop that asks for stillness, which spares the CPU the previews.</param>
    public static async Task<Tab> OpenAsync(
        Chromium chromium, Api api, string address = "", bool signsIn = true, BrowserNewPageOptions? options = null)
    {
        options ??= new() { ReducedMotion = ReducedMotion.Reduce };
        var tab = new Tab(await chromium.Browser.NewPageAsync(options), api.Url);
        await tab.Page.GotoAsync($"{api.Url}/{address}");
        if (signsIn)
        {
            await tab.EnterKeyAsync(api.Key!);
            await tab.Page.GetByRole(AriaRole.Dialog).WaitForAsync(new() { State = WaitForSelectorState.Detached });
        }

        return tab;
    }

    public ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name });

    public ILocator Radio(string name) => Page.GetByRole(AriaRole.Radio, new() { Name = name, Exact = true });

    public ILocator Labelled(string name) => Page.GetByLabel(name, new() { Exact = true });

    public Task ShowsAsync(string text) => Page.GetByText(text).First.WaitForAsync();

    public async Task EnterKeyAsync(string key)
    {
        await Labelled("API key").FillAsync(key);
        await Page.Keyboard.PressAsync("Enter");
    }

    public Task PickAsync(string label, string name, byte[] content) =>
        Labelled(label).SetInputFilesAsync(new FilePayload { Name = name, MimeType = "", Buffer = content });

    /// <param name="gesture">drop or paste.</param>
    public Task HandOverAsync(string gesture, string name, byte[] content) => Page.EvaluateAsync(
        """
        ([gesture, name, content]) => {
          const files = new DataTransfer();
          files.items.add(new File([Uint8Array.from(atob(content), (letter) => letter.charCodeAt(0))], name));
          const Kind = gesture === "drop" ? DragEvent : ClipboardEvent;
          document.body.dispatchEvent(new Kind(gesture, { dataTransfer: files, clipboardData: files, bubbles: true }));
        }
        """,
        new[] { gesture, name, Convert.ToBase64String(content) });

    /// <summary>Presses Tab until the target has the focus.</summary>
    public async Task TabToAsync(ILocator target)
    {
        for (var presses = 0; !await target.EvaluateAsync<bool>("element => element === document.activeElement"); presses++)
        {
            Assert.True(presses < 80, $"Tab never reaches {target}.");
            await Page.Keyboard.PressAsync("Tab");
        }
    }

    /// <summary>Waits for the page to open a job, and gives its id.</summary>
    public async Task<string> JobIdAsync()
    {
        await Labelled("Result").WaitForAsync();
        return Page.Url.Split('/')[^1];
    }

    /// <summary>Plays a video to its end, and gives its size and its length as the browser decoded them.</summary>
    public static Task<string> PlayAsync(ILocator video) => video.EvaluateAsync<string>(
        """
        async (video) => {
          Object.assign(video, { muted: true, loop: false });
          await video.play();
          await new Promise((onended, fail) => Object.assign(video, { onended, onerror: () => fail(video.error.message) }));
          return `${video.videoWidth}x${video.videoHeight} for ${video.currentTime.toFixed(1)} s`;
        }
        """);

    public async ValueTask DisposeAsync() => await Page.CloseAsync();
}
