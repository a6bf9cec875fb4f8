using System.Text.Json.Nodes;
using Reenact.Body;

namespace Reenact.Service.Tests;

[Collection(nameof(KeyedServer))]
public class DirectionApiTests(KeyedServer server)
{
    [Fact]
    public async Task Chains_halves_blends_loops_and_models_are_performed_over_HTTP()
    {
        using var api = await server.NewUserAsync();

        var (job, chain) = await PerformAsync(
            api, Api.Form(Api.Photo, "formats=bvh", "fps=30", "seconds=", "action=walk:2, say hello:2", "model=belfusion"));
        var (_, mixed) =
            await PerformAsync(
            api, Api.Form(Api.Photo, "formats=bvh", "fps=30", "seconds=3", "action=", "upper=cheer", "lower=walk",
                "blend=run:0.3", "loop=true"));

        Assert.Equal(("walk:2,wave:2", 120), (job["options"]!.Text("action"), chain.Frames.Count));
        Assert.InRange(Place(chain, 50, "pelvis").Z, 80, 400);
        Assert.True(Math.Max(Place(chain, 119, "left_wrist").Y, Place(chain, 119, "right_wrist").Y) > Place(
            chain, 119, "left_collar").Y - 5);
        Assert.InRange(Place(mixed, 89, "pelvis").Z - Place(mixed, 0, "pelvis").Z, 300, 900);
        Assert.True(Place(mixed, 0, "left_wrist").Y > Place(mixed, 0, "head").Y);
        Assert.Equal(Place(mixed, 0, "left_knee").Y, Place(mixed, 89, "left_knee").Y, 4f);
    }

    [Fact]
    public async Task A_BVH_is_continued_into_the_pose_of_another()
    {
        using var api = await server.NewUserAsync();
        async Task<byte[]> FileAsync(string action)
        {
            var done = await api.EndsAsync(await api.SubmitAsync("formats=bvh", "fps=30", "seconds=2", $"action={action}"));
            return await api.Http.GetByteArrayAsync(done["outputs"]![0]!.Text("url"));
        }

        var form = Api.Form(Api.Photo, "formats=bvh", "fps=30", "seconds=5", "action=", "continue=true");
        form.Add(new ByteArrayContent(await FileAsync("walk")), "motion", "walk.bvh");
        form.Add(new ByteArrayContent(await FileAsync("wave-both-arms")), "end-pose", "up.bvh");
        var (_, motion) = await PerformAsync(api, form);

        Assert.InRange(Vector3.Distance(Place(motion, 110, "pelvis"), Place(motion, 60, "pelvis")), 100, 400);
        Assert.True(Place(motion, 149, "right_wrist").Y > Place(motion, 149, "right_collar").Y);
    }

    private static Vector3 Place(BvhFile file, int frame, string joint) =>
        file.ForwardKinematics(frame)[file.IndexOf(joint)].Position;

    private static async Task<(JsonNode Job, BvhFile Motion)> PerformAsync(Api api, HttpContent form)
    {
        var job = await api.EndsAsync(await api.SubmitAsync(form));
        return (job,
            BvhReader.Read(new MemoryStream(await api.Http.GetByteArrayAsync(job["outputs"]![0]!.Text("url"))), "motion.bvh"));
    }
}
