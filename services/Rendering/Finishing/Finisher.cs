using Reenact.Body;
using Reenact.Graphics;
using Reenact.Learning;
using TorchSharp;

namespace Reenact.Rendering;

/// <summary>Runs the U-Net for one avatar's frames. Thread-safe.</summary>
internal sealed class Finisher
{
    private static readonly Lazy<RendererModel> Shipped =
        new(() => Load(typeof(Finisher).Assembly.GetManifestResourceStream("renderer.weights")!));

    private readonly RendererModel model;
    private readonly SurfaceTraits traits;

    /// <param name="model">The shipped one by default.</param>
    public Finisher(Avatar avatar, RendererModel? model = null)
    {
        var device = TorchRuntime.Start();
        (this.model, traits) = (model ?? Shipped.Value, new(avatar));
        using var scope = torch.NewDisposeScope();
        using var inference = torch.no_grad();
        Code = this.model.Encode(traits.Appearance.ToTensor().to(device)).Mean.contiguous().cpu().data<float>().ToArray();
    }

    /// <summary>The photo's appearance code.</summary>
    public float[] Code { get; init; }

    public static RendererModel Load(Stream weights)
    {
        var device = TorchRuntime.Start();
        return RendererModel.Read(weights).to(device);
    }

    public Grade Grade(PosedFrame frame)
    {
        var buffer = traits.In(frame);
        var device = TorchRuntime.Start();
        using var scope = torch.NewDisposeScope();
        using var inference = torch.no_grad();
        var code = torch.tensor(Code, [1, Code.Length], device: device).clone();
        var values = model
            .Grade(buffer.ToTensor().to(device), code)
            .permute(0, 2, 3, 1)
            .contiguous()
            .cpu()
            .data<float>()
            .ToArray();
        var (width, height) = (buffer.Cells.Width, buffer.Cells.Height);
        var grade = new Grade(buffer.Corner, buffer.CellsPerPixel, new(width, height), new(width, height));
        for (var cell = 0; cell < width * height; cell++)
        {
            var own = values.AsSpan(cell * RendererModel.Outputs, RendererModel.Outputs);
            (grade.Tone.Cells[cell], grade.Edge.Cells[cell]) = (new Vector4(own) * new Vector4(255, 255, 255, 1), own[^1]);
        }

        return grade;
    }
}
