using Reenact.Body;
using Reenact.Cli;
using Reenact.Contracts;
using Reenact.Deformation;
using Reenact.Graphics;
using Reenact.Lab;
using Reenact.Media;
using Reenact.Motion;
using Reenact.Reconstruction;
using SixLabors.ImageSharp;

namespace Reenact.EndToEnd.Tests;

/// <summary>Backgrounds and copied motion, on the sample photo. A video made from it is a clip whose motion is known.</summary>
public sealed class SceneTests(SceneTests.Sample sample) : IClassFixture<SceneTests.Sample>, IDisposable
{
    private const int Fps = 10, Frames = 16, Width = 300, Height = 450;

    private readonly TestFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_video_set_in_its_photo_opens_on_it_without_a_jump()
    {
        var score = OpeningEvaluation.Score(sample.Run, Checkout.SamplePhoto, default);

        Assert.InRange(score.First, 30, 100);
        Assert.InRange(score.Second, 24, 100);
    }

    [LongFact]
    public void A_photo_on_its_side_gives_the_same_video_as_the_upright_one()
    {
        PhotoReader.Read(Sample.Photo, "", int.MaxValue).Picture.Turned(1).SavePng(_folder.PathOf("sideways.png"));
        using var sideways =
            new TrialJobs(EmbeddedPipeline.MakeAsync, "sideways.png", File.ReadAllBytes(_folder.PathOf("sideways.png")), default);
        Dictionary<string, string> options = new() { ["action"] = "wave", ["background"] = "photo", ["seconds"] = "0.1" };

        var (expected, made) = (sample.Run.Make(options), sideways.Make(options));

        Assert.Equal(File.ReadAllBytes(expected.FullPath), File.ReadAllBytes(made.FullPath));
    }

    [Fact]
    public void No_trace_of_the_person_is_left_in_their_photo()
    {
        var photo = PhotoReader.Read(Sample.Photo, "", Height).Picture;

        var plate = SceneryBuilder.FromPhoto(photo, sample.Avatar, photo.Width, photo.Height, default).Backdrop.Picture;

        // The sample's backdrop changes little along a row.
        float Stray(Picture picture) => Enumerable.Range(0, picture.Height).Max(y => Enumerable.Range(0, picture.Width)
            .Max(x => Vector3.Distance(picture[x, y].Rgb(), picture[0, y].Rgb())));
        Assert.InRange(Stray(plate), 0, Stray(photo) / 5);
    }

    [Fact]
    public void A_colour_or_a_picture_is_what_stands_behind_the_person()
    {
        var picture = new Picture(2, 1, [new(200, 30, 30), new(30, 30, 200)]);
        picture.SavePng(_folder.PathOf("behind.png"));
        Picture Made(string background) => First(sample.Run.Make(
            new() { ["action"] = "wave", ["seconds"] = "0.1", ["size"] = "256x128", ["background"] = background }));

        var (green, twoColours) = (Made("#00B140"), Made(_folder.PathOf("behind.png")));

        Assert.InRange(Vector3.Distance(green[4, 4].Rgb(), new(0, 0xb1, 0x40)), 0, 4);
        Assert.InRange(Vector3.Distance(twoColours[4, 4].Rgb(), picture[0, 0].Rgb()), 0, 30);
        Assert.InRange(Vector3.Distance(twoColours[250, 4].Rgb(), picture[1, 0].Rgb()), 0, 30);
    }

    [Fact]
    public void The_photo_copies_a_video_of_itself_far_better_than_it_would_by_holding_still()
    {
        var copy = sample.Run.Make(Sample.InPhoto(), sample.Clip.FullPath);

        var (real, made) = (All(sample.Clip), All(copy));
        var box = new Rectangle(0, 0, Width, Height);
        var still = VideoEvaluation.Compare(real, Enumerable.Repeat(real[0], Frames), box);
        var copied = VideoEvaluation.Compare(real[4..], made[4..], box);
        Assert.Equal(Frames, made.Length);
        Assert.InRange(copied.Psnr - still.Psnr, 4, 30);
        Assert.InRange(copied.Ssim, still.Ssim, 1);
    }

    [Fact]
    public async Task A_sideways_clip_of_uneven_rate_with_a_gap_gives_the_motion_that_it_was_made_from()
    {
        // Another shape than the photo's, so that a body of its own is fitted. Two frames are black, and one is left out.
        const string filters =
            "pad=iw+160:ih:80:0:gray,drawbox=t=fill:c=black:enable='between(n,11,12)',select='not(eq(n,3))',transpose=1";
        await FFmpegAsync("-i", sample.Clip.FullPath, "-vf", filters, "-fps_mode", "vfr", _folder.PathOf("lying.mp4"));
        await FFmpegAsync(
            "-i", _folder.PathOf("lying.mp4"), "-c", "copy", "-metadata:s:v", "rotate=90", _folder.PathOf("phone.mov"));
        var video = VideoFile.Open(_folder.PathOf("phone.mov"), "phone.mov", default);

        var track = new VideoTracker().Track(video, sample.Avatar, video.Seconds, default).Clip;

        var action = new MotionGenerator().Generate(Sample.Action, sample.Avatar.PhotoPose, (float)Frames / Fps, 0, default);
        var truth = Shot.Plan(sample.Avatar, action, Frames, Fps, Width, Height).Performance;
        float Error(Func<double, Pose> poseAt) => Enumerable.Range(0, Frames).Select(frame => (double)frame / Fps).Average(time =>
            Limbs(truth.Skeleton, truth.At(time)).Zip(Limbs(track.Skeleton, poseAt(time)), Vector3.Distance).Max());
        Assert.Equal((Width + 160, Height), (video.Width, video.Height));
        Assert.InRange(Error(track.At), 0, Math.Min(0.2f, Error(_ => track.Frames[0]) / 2));
    }

    [Fact]
    public async Task A_video_with_nobody_in_it_is_refused()
    {
        await FFmpegAsync("-f", "lavfi", "-i", "color=gray:s=65x49:r=10:d=0.3,format=yuv444p", _folder.PathOf("empty.mkv"));

        var failure = Assert.Throws<JobFailedException>(() => sample.Run.Make([], _folder.PathOf("empty.mkv")));

        Assert.Equal(ErrorCodes.NoPerson, failure.Error.Code);
        Assert.Contains("empty.mkv", failure.Message);
    }

    /// <summary>The wrists and ankles, from the pelvis.</summary>
    private static IEnumerable<Vector3> Limbs(Skeleton skeleton, Pose pose) =>
        ((int[])[Joint.LeftWrist, Joint.RightWrist, Joint.LeftAnkle, Joint.RightAnkle])
            .Select(joint => skeleton.ForwardKinematics(pose)[joint].Position - pose.Root);

    private static Picture First(VideoFile video) => video.Frames(video.FramesPerSecond, Height, default).First();

    private static Picture[] All(VideoFile video) => [.. video.Frames(Fps, Height, default)];

    private static Task<Finished> FFmpegAsync(params string[] arguments) =>
        Finished.ToolAsync("ffmpeg", ["-nostdin", "-v", "error", .. arguments]);

    /// <summary>One avatar and one clip for all the tests.</summary>
    public sealed class Sample : IDisposable
    {
        public const string Action = "wave";

        public Sample()
        {
            Clip = Run.Make(new(InPhoto()) { ["action"] = Action, ["seconds"] = $"{(double)Frames / Fps}" });
            Avatar = Run.AvatarAsync().GetAwaiter().GetResult();
        }

        internal static byte[] Photo { get; } = File.ReadAllBytes(Checkout.SamplePhoto);

        internal TrialJobs Run { get; } = new(EmbeddedPipeline.MakeAsync, "figure.jpg", Photo, default);

        internal VideoFile Clip { get; }

        internal Avatar Avatar { get; }

        public static Dictionary<string, string> InPhoto() =>
            new() { ["background"] = "photo", ["fps"] = $"{Fps}", ["size"] = $"{Width}x{Height}", ["renderer"] = "raster" };

        public void Dispose() => Run.Dispose();
    }
}
