using System.Runtime.InteropServices;
using Reenact.Body;
using Reenact.Graphics;
using Reenact.Learning;
using TorchSharp;

namespace Reenact.Rendering;

/// <summary>Runs the U-Net for one avatar's frames. Thread-safe.</summary>
internal sealed class NeuralRenderer
{
    // A vertex this far behind what its G-buffer cell shows is occluded.
    private const float HiddenMetres = 0.1f;

    // Even an occluded vertex keeps this confidence, so that interpolation never divides by zero.
    private const float LeastConfidence = 0.05f;

    private static readonly Lazy<RendererModel> Shipped =
        new(() => Load(typeof(NeuralRenderer).Assembly.GetManifestResourceStream("renderer.weights")!));

    private readonly RendererModel _model;
    private readonly IVertexFeatures _features;
    private readonly int[] _triangles;

    /// <param name="model">The shipped one by default.</param>
    public NeuralRenderer(Avatar avatar, RendererModel? model = null)
    {
        var device = TorchRuntime.Start();
        (_model, Lighting, _triangles) = (model ?? Shipped.Value, new(avatar), avatar.Surface.Triangles);
        _features = _model.Version == 1 ? new VertexFeaturesV1(avatar) : new VertexFeatures(avatar, Lighting);
        using var scope = torch.NewDisposeScope();
        using var inference = torch.no_grad();
        Code = _model.Encode(_features.Appearance.ToTensor().to(device)).Mean.contiguous().cpu().data<float>().ToArray();
    }

    public PersonLighting Lighting { get; }

    /// <summary>The photo's appearance code.</summary>
    public float[] Code { get; init; }

    public static RendererModel Load(Stream weights)
    {
        var device = TorchRuntime.Start();
        return RendererModel.Read(weights).to(device);
    }

    /// <summary>The corrections to apply to a frame after the key light has shaded it.</summary>
    public VertexCorrections Infer(PosedFrame frame, KeyLight light)
    {
        var lit = Lighting.Of(frame, light);
        var features = _features.In(lit);
        var buffer = GBuffer.Draw(frame, _triangles, features, VertexFeatures.CellMetres);
        var cells = InferCells(buffer);
        var screen = buffer.Camera.Project(frame.Vertices);
        var corrections = new VertexCorrections(new ColourCorrection[screen.Length], new float[screen.Length]);
        for (var vertex = 0; vertex < screen.Length; vertex++)
        {
            corrections.Values[vertex] = Sample(cells, screen[vertex].AsVector2());
            // Version 1 learned all of the light but the photo's own, and takes the key light's place.
            if (_model.Version == 1)
            {
                var gain = StudioLight.Shade(lit.Normals[vertex], frame.Camera) / lit.Shade(vertex);
                corrections.Values[vertex] = ColourCorrection.Gain(gain).Then(corrections.Values[vertex]);
            }

            var seen = buffer.Cells.At(screen[vertex].AsVector2()).Low;
            var seenDepth = seen[VertexFeatures.Depth] / (seen[VertexFeatures.Coverage] + 1e-3f);
            var behind = (seenDepth - features[vertex].Low[VertexFeatures.Depth]) / VertexFeatures.DepthScale;
            corrections.Confidence[vertex] = LeastConfidence + Easing.SmoothStep(HiddenMetres, 0, behind);
        }

        return corrections;
    }

    /// <summary>The U-Net's output for each cell of a G-buffer.</summary>
    public Grid<ColourCorrection> InferCells(GBuffer buffer)
    {
        var device = TorchRuntime.Start();
        using var scope = torch.NewDisposeScope();
        using var inference = torch.no_grad();
        var code = torch.tensor(Code, [1, Code.Length], device: device).clone();
        var values = MemoryMarshal.Cast<byte, float>(
            _model.Predict(buffer.ToTensor().to(device), code).permute(0, 2, 3, 1).contiguous().cpu().bytes);
        var cells = new Grid<ColourCorrection>(buffer.Cells.Width, buffer.Cells.Height);
        for (var cell = 0; cell < cells.Cells.Length; cell++)
        {
            var outputs = values.Slice(cell * RendererModel.Outputs, RendererModel.Outputs);
            cells.Cells[cell] = new(new Vector4(outputs) * new Vector4(255, 255, 255, 1), outputs[^1]);
        }

        return cells;
    }

    /// <summary>Bilinear sampling.</summary>
    public static ColourCorrection Sample(Grid<ColourCorrection> cells, Vector2 at)
    {
        var (cell, right, below, share) = BilinearSampling.Locate(at, cells.Width, cells.Height);
        var all = cells.Cells;
        var upper = ColourCorrection.Lerp(all[cell], all[cell + right], share.X);
        var lower = ColourCorrection.Lerp(all[cell + below], all[cell + below + right], share.X);
        return ColourCorrection.Lerp(upper, lower, share.Y);
    }
}
