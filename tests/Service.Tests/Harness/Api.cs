using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace Reenact.Service.Tests;

/// <summary>A client of the gateway that knows only what the manual says.</summary>
internal sealed class Api : IDisposable
{
    public Api(string url, string? key = null)
    {
        Url = url;
        Http = new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new(url), Timeout = Patience.Limit };
        Http.DefaultRequestHeaders.Authorization = key is null ? null : new("Bearer", key);
    }

    public static byte[] Photo { get; } = File.ReadAllBytes(Checkout.SamplePhoto);

    public string Url { get; }

    public string? Key => Http.DefaultRequestHeaders.Authorization?.Parameter;

    public HttpClient Http { get; }

    /// <summary>A clip of six tiny frames, but for the fields given as NAME=VALUE. An empty value leaves a field out.</summary>
    public static MultipartFormDataContent Form(byte[] photo, params string[] fields)
    {
        var form = new MultipartFormDataContent { { new ByteArrayContent(photo), "image", "figure.jpg" } };
        string[] all = [.. fields, "action=wave", "size=48x80", "fps=12", "seconds=0.5"];
        foreach (var field in all.Select(field => field.Split('=', 2)).DistinctBy(field => field[0]))
            form.Add(new StringContent(field[1]), field[0]);
        return form;
    }

    public static async Task<JsonNode> ReadAsync(HttpResponseMessage response, HttpStatusCode expected)
    {
        var body = await response.Content.ReadAsStringAsync();
        Assert.True(response.StatusCode == expected, $"{response.StatusCode}: {body}");
        return JsonNode.Parse(body)!;
    }

    /// <returns>The problem's detail.</returns>
    public static async Task<string> RefusedAsync(Task<HttpResponseMessage> call, int status, string code)
    {
        using var response = await call;
        var problem = await ReadAsync(response, (HttpStatusCode)status);
        Assert.Equal(("application/problem+json", code), (response.Content.Headers.ContentType?.MediaType, problem.Text("code")));
        return problem.Text("detail");
    }

    public Task<HttpResponseMessage> PostAsync(HttpContent form, string? idempotencyKey = null)
    {
        var request = new HttpRequestMessage(HttpMethod.Post, "v1/jobs") { Content = form };
        if (idempotencyKey is not null)
            request.Headers.Add("Idempotency-Key", idempotencyKey);
        return Http.SendAsync(request);
    }

    /// <returns>The job's id.</returns>
    public Task<string> SubmitAsync(params string[] fields) => SubmitAsync(Form(Photo, fields));

    public async Task<string> SubmitAsync(HttpContent form, string? idempotencyKey = null) =>
        (await ReadAsync(await PostAsync(form, idempotencyKey), HttpStatusCode.Accepted)).Text("id");

    public async Task<JsonNode> GetAsync(string path) => (await Http.GetFromJsonAsync<JsonNode>(path))!;

    public Task<JsonNode> JobAsync(string id) => GetAsync($"v1/jobs/{id}");

    public async Task<string[]> ListAsync(string query = "") =>
        [.. (await GetAsync($"v1/jobs?{query}"))["jobs"]!.AsArray().Select(job => job!.Text("id"))];

    public Task<HttpResponseMessage> ActAsync(string id, string action) => Http.PostAsync($"v1/jobs/{id}/{action}", null);

    public async Task<JsonNode> EndsAsync(string id, string status = "succeeded")
    {
        JsonNode job = null!;
        await Eventually.UntilAsync(async () => (job = await JobAsync(id))["finishedAt"] is not null);
        Assert.True(job.Text("status") == status, job.ToJsonString());
        return job;
    }

    public Task<byte[]> VideoAsync(string id) => Http.GetByteArrayAsync($"v1/jobs/{id}/video");

    /// <summary>Waits for success, and gives a hash of each decoded frame.</summary>
    public async Task<string[]> FramesAsync(string id)
    {
        await EndsAsync(id);
        using var folder = new TestFolder();
        await File.WriteAllBytesAsync(folder.PathOf("video.mp4"), await VideoAsync(id));
        return await FramesOfAsync(folder.PathOf("video.mp4"));
    }

    public static async Task<string[]> FramesOfAsync(string path) =>
    [
        .. (await Finished.ToolAsync("ffmpeg", "-nostdin", "-v", "error", "-xerror", "-i", path, "-f", "framemd5", "-")).Output
            .Split('\n', StringSplitOptions.RemoveEmptyEntries).Where(line => line[0] != '#').Select(line => line.Split(' ')[^1]),
    ];

    /// <summary>The sum of the series of this name whose labels hold this text.</summary>
    public async Task<double> MetricAsync(string name, string label = "") => (await Http.GetStringAsync("metrics")).Split('\n')
        .Where(line => line.StartsWith($"{name}{{", StringComparison.Ordinal) && line.Contains(label, StringComparison.Ordinal))
        .Sum(line => double.Parse(line.Split("} ")[1].Split(' ')[0], System.Globalization.CultureInfo.InvariantCulture));

    public void Dispose() => Http.Dispose();
}

internal static class JsonReading
{
    public static string Text(this JsonNode node, params string[] path) =>
        path.Aggregate((JsonNode?)node, (parent, name) => parent?[name])?.ToString() ?? "";
}
