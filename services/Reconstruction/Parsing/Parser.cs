using Reenact.Graphics;
using Reenact.Learning;
using TorchSharp;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction;

/// <summary>Runs the parser's network on a subject. Thread-safe.</summary>
internal sealed class Parser
{
    private const float PixelsPerCell = Subject.PixelsPerMetre / ParserInput.CellsPerMetre;

    // What shows through a cut-out.
    private const float BlankGrey = 200;

    private readonly torch.Device device = TorchRuntime.Start();
    private readonly ParserNetwork network;

    /// <param name="weights">The shipped ones by default.</param>
    public Parser(Stream? weights = null) =>
        network = ParserNetwork.Read(weights ?? typeof(Parser).Assembly.GetManifestResourceStream("parser.weights")!).to(device);

    public Labels Parse(Subject subject, Matte matte)
    {
        var (toCells, width, height) = Frame(subject);
        Matrix3x2.Invert(toCells, out var toPixels);
        var cells = new Grid<Vector4>(width, height, (x, y) =>
        {
            const int Taps = 4;
            var sum = Vector4.Zero;
            for (var tap = 0; tap < Taps * Taps; tap++)
            {
                var at = Vector2.Transform(
                    new Vector2(x, y) + new Vector2(tap % Taps + 0.5f, tap / Taps + 0.5f) / Taps, toPixels);
                sum +=
                    new Vector4(
                        Vector3.Lerp(new(BlankGrey), subject.Colours.At(at), subject.Alpha.At(at)),
                        matte.Contains(at) ? 1 : 0
                    ) * (subject.IsInPhoto(at) ? 1f / (Taps * Taps) : 0);
            }

            return sum;
        });
        var colours = cells.Map(cell => cell.AsVector3());
        var landmarks = Array.ConvertAll(subject.Landmarks, landmark => Vector2.Transform(landmark.Position, toCells));
        var chances = Run(ParserInput.Of(colours, cells.Map(cell => cell.W), landmarks), width, height);
        return Labels.Enlarge(subject, matte, colours, chances, toCells);
    }

    /// <summary>The network knows only upright people, so someone who lies is turned.</summary>
    private static (Matrix3x2 ToCells, int Width, int Height) Frame(Subject subject)
    {
        const float MostLeanRadians = 0.8f;
        var up = subject[LeftShoulder] + subject[RightShoulder] - subject[LeftHip] - subject[RightHip];
        var lean = MathF.Atan2(up.X, -up.Y);
        var turn =
            Matrix3x2.CreateRotation(MathF.Abs(lean) > MostLeanRadians ? -lean : 0) * Matrix3x2.CreateScale(1 / PixelsPerCell);
        var corners = Array.ConvertAll(
            [Vector2.Zero, Vector2.UnitX, Vector2.UnitY, Vector2.One],
            (Vector2 corner) => Vector2.Transform(corner * new Vector2(subject.Width, subject.Height), turn));
        var (low, high) = (corners.Aggregate(Vector2.Min), corners.Aggregate(Vector2.Max));
        static int Whole(float cells) => ((int)cells / ParserNetwork.Stride + 1) * ParserNetwork.Stride;
        var (width, height) = (
            Math.Max(Whole(high.X - low.X), ParserExample.Width), Math.Max(Whole(high.Y - low.Y), ParserExample.Height));
        return (turn * Matrix3x2.CreateTranslation((new Vector2(width, height) - low - high) / 2), width, height);
    }

    /// <returns>[height, width, labels]: the mean of a look and its mirror image's.</returns>
    private float[] Run(byte[] input, int width, int height)
    {
        TorchRuntime.Start();
        using var scope = torch.NewDisposeScope();
        using var inference = torch.no_grad();
        var picture = torch.tensor(input, [1, height, width, ParserInput.Channels], device: device);
        var logits = network.call(torch.cat([picture, picture.flip(2)]));
        return ((logits[0] + logits[1].flip(1)) / 2).softmax(-1).contiguous().cpu().data<float>().ToArray();
    }
}
