using Reenact.Reconstruction;
using Reenact.Rendering;

namespace Reenact.Lab;

/// <summary>Measures avatars against the photos that they came from.</summary>
internal static class PhotoEvaluation
{
    /// <param name="folder">Holds photos/NAME.*, and may hold reference masks as landmarks/NAME.mask.png.</param>
    /// <returns>A Markdown table.</returns>
    public static string Run(string folder, RendererModel? model, CancellationToken cancel)
    {
        var builder = new AvatarBuilder();
        var rows = TrialJobs.FilesIn(folder, "photos").Select(path =>
        {
            var (name, photo) = (Path.GetFileNameWithoutExtension(path), LandmarkEvaluation.Read(path));
            var (fit, avatar) = builder.Reconstruct(photo, cancel);
            var mask = Path.Combine(folder, "landmarks", name + ".mask.png");
            // A mask with no landmarks beside it is one on which the reference runtime failed.
            var reference =
                photo.Picture.Pixels.Any(pixel => pixel.A < 128) ? photo
                : File.Exists(mask) && File.Exists(Path.Combine(folder, "landmarks", name + ".json"))
                    ? LandmarkEvaluation.Read(mask)
                : null;
            var renderer = new FrameRenderer(avatar, new NeuralRenderer(avatar, model));
            var score = PhotoScore.Of(fit, avatar, reference, renderer.Person);
            var orbit = OrbitScore.Of(fit, renderer.Person);
            return (
                Name: name,
                Outfit: $"{fit.Garment}, {fit.Hair} hair".ToLowerInvariant(),
                Values: (float[])
                [
                    score.MatteIou, score.SettledIou, score.ReferenceIou, score.Psnr, orbit.FaceBehind, 100 * orbit.SceneOnSides,
                    score.LastingPsnr,
                ]);
        }).ToArray();

        int[] lowerIsBetter = [4, 5];
        string[] formats = ["0.000", "0.000", "0.000", "0.0 dB", "0.00", @"0.00\%", "0.0 dB"];
        string[] Cells(string name, string outfit, Func<int, float> value) =>
            [
                name,
                outfit,
                .. formats.Select((format, column) => float.IsNaN(value(column)) ? "" : value(column).ToString(format, null)),
            ];
        IEnumerable<float> Column(int column) =>
            rows.Select(row => row.Values[column]).Where(float.IsFinite).DefaultIfEmpty(float.NaN);
        return MarkdownTable.Markdown(
            [
                "Photo", "Read as", "IoU, matte", "IoU, settled", "IoU, reference", "PSNR", "Face behind", "Scene on sides",
                "PSNR, lasting",
            ],
            [
                .. rows.Select(row => Cells(row.Name, row.Outfit, column => row.Values[column])),
                Cells($"Mean of {rows.Length}", "", column => Column(column).Average()),
                Cells("Worst", "", column => lowerIsBetter.Contains(column) ? Column(column).Max() : Column(column).Min()),
            ]);
    }
}
