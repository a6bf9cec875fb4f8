using System.IO.Compression;
using System.Text.Json;
using Reenact.Body;
using Reenact.Body.Tests;
using Reenact.Perception;
using static Reenact.Body.Tests.SmplJson;

namespace Reenact.EndToEnd.Tests;

public sealed class OwnSmplTests : IDisposable
{
    private static readonly Lazy<Dictionary<string, Stored>> Arrays = new(() => StandIn.Arrays());

    private readonly Workspace _user = new();

    public void Dispose() => _user.Dispose();

    [Fact]
    public async Task Inspect_writes_parameters_that_put_the_users_SMPL_body_on_the_person()
    {
        File.WriteAllBytes(_user.Folder.PathOf("own.pkl"), SmplWriter.Pickle(Arrays.Value));

        var finished = await WithSmplAsync("own.pkl", "inspect", Checkout.SamplePhoto, "-o", "seen");

        Assert.True(finished.ExitCode == 0, finished.Errors);
        var (fit, found) = (Json("seen/smpl.json"), Json("seen/landmarks.json"));
        var camera = fit.GetProperty("camera");
        var (_, joints) = StandIn.Posed(
            Arrays.Value,
            Numbers(fit, "betas"), [.. Numbers(fit, "global_orient"), .. Numbers(fit, "body_pose")], Numbers(fit, "transl"));
        Assert.Equal("own.pkl", fit.GetProperty("body").GetProperty("file").GetString());
        (int Joint, int Landmark)[] pairs =
        [
            (Joint.LeftWrist, LandmarkIndex.LeftWrist), (Joint.LeftElbow, LandmarkIndex.LeftElbow),
            (Joint.LeftAnkle, LandmarkIndex.LeftAnkle),
        ];
        Assert.All(pairs, pair =>
        {
            var landmark = found.GetProperty("landmarks")[pair.Landmark];
            var apart = Pixel(camera, joints[pair.Joint]) - new Vector2(landmark[0].GetSingle(), landmark[1].GetSingle());
            Assert.InRange(apart.Length(), 0, 0.03 * camera.GetProperty("height").GetInt32());
        });
    }

    [Fact]
    public async Task Make_uses_the_users_body_and_not_an_avatar_cached_from_the_built_in_one()
    {
        File.WriteAllBytes(_user.Folder.PathOf("own.npz"), SmplWriter.Npz(Arrays.Value, CompressionLevel.Fastest));
        string[] make =
            ["make", Checkout.SamplePhoto, "--action", "walk", "--seconds", "1", "--fps", "4", "--size", "90x160", "-o"];
        await _user.SucceedAsync([.. make, "built-in.mp4"]);

        var finished = await WithSmplAsync("own.npz", [.. make, "own.mp4"]);

        Assert.True(finished.ExitCode == 0, finished.Errors);
        var frames = await Videos.FrameHashesAsync(_user.Folder.PathOf("own.mp4"));
        Assert.Equal(4, frames.Except(await Videos.FrameHashesAsync(_user.Folder.PathOf("built-in.mp4"))).Count());
    }

    [Fact]
    public async Task A_wrong_file_stops_make_with_one_sentence()
    {
        var finished =
            await WithSmplAsync(Checkout.SamplePhoto, "make", Checkout.SamplePhoto, "--action", "walk", "-o", "out.mp4");

        Assert.Equal(2, finished.ExitCode);
        Assert.StartsWith("REENACT_SMPL names", Assert.Single(finished.Errors.Trim().Split('\n')));
        Assert.Empty(_user.Folder.Files());
    }

    private JsonElement Json(string name) => JsonDocument.Parse(File.ReadAllText(_user.Folder.PathOf(name))).RootElement;

    private Task<Finished> WithSmplAsync(string file, params string[] arguments)
    {
        var command = _user.Command(arguments);
        command.Environment["REENACT_SMPL"] = file;
        return Finished.RunAsync(command);
    }
}
