using System.Runtime.InteropServices;
using Reenact.Body;
using Reenact.Graphics;
using Reenact.Learning;
using TorchSharp;

namespace Reenact.Rendering;

/// <summary>Runs the U-Net for one avatar's frames. Thread-safe.</summary>
internal sealed class NeuralRenderer
{
    // A vertex this far behind what its cell shows is hidden.
    private const float HiddenMetres = 0.1f, LeastSureness = 0.05f;

    private static readonly Lazy<RendererModel> Shipped =
        new(() => Load(typeof(NeuralRenderer).Assembly.GetManifestResourceStream("renderer.weights")!));

    private readonly RendererModel _model;
    private readonly IVertexFeatures _traits;
    private readonly int[] _triangles;

    /// <param name="model">The shipped one by default.</param>
    public NeuralRenderer(Avatar avatar, RendererModel? model = null)
    {
        var device = TorchRuntime.Start();
        (_model, Lighting, _triangles) = (model ?? Shipped.Value, new(avatar), avatar.Surface.Triangles);
        _traits = _model.Version == 1 ? new VertexFeaturesV1(avatar) : new VertexFeatures(avatar, Lighting);
        using var scope = torch.NewDisposeScope();
        using var inference = torch.no_grad();
        Code = _model.Encode(_traits.Appearance.ToTensor().to(device)).Mean.contiguous().cpu().data<float>().ToArray();
    }

    public PersonLighting Lighting { get; }

    /// <summary>The photo's appearance code.</summary>
    public float[] Code { get; init; }

    public static RendererModel Load(Stream weights)
    {
        var device = TorchRuntime.Start();
        return RendererModel.Read(weights).to(device);
    }

    /// <summary>What is to be done to the frame once the light has shaded it.</summary>
    public VertexCorrections Grade(PosedFrame frame, KeyLight light)
    {
        var lit = Lighting.Of(frame, light);
        var own = _traits.In(lit);
        var buffer = GBuffer.Draw(frame, _triangles, own, VertexFeatures.CellMetres);
        var cells = Answer(buffer);
        var places = buffer.Camera.Project(frame.Vertices);
        var grade = new VertexCorrections(new ColourCorrection[places.Length], new float[places.Length]);
        for (var vertex = 0; vertex < places.Length; vertex++)
        {
            grade.Touches[vertex] = Sample(cells, places[vertex].AsVector2());
            // Version 1 learned all of the light but the photo's own, and takes the key light's place.
            if (_model.Version == 1)
                grade.Touches[vertex] = ColourCorrection.Gain(StudioLight.Shade(lit.Normals[vertex], frame.Camera) / lit.Shade(vertex))
                    .Then(grade.Touches[vertex]);
            var seen = buffer.Cells.At(places[vertex].AsVector2()).Low;
            var behind = seen[VertexFeatures.Depth] / (seen[VertexFeatures.Coverage] + 1e-3f) - own[vertex]
                .Low[VertexFeatures.Depth];
            grade.Sureness[vertex] = LeastSureness + Easing.SmoothStep(HiddenMetres, 0, behind / VertexFeatures.DepthScale);
        }

        return grade;
    }

    /// <summary>The U-Net's own answer, for each cell of its input.</summary>
    public Grid<ColourCorrection> Answer(GBuffer buffer)
    {
        var device = TorchRuntime.Start();
        using var scope = torch.NewDisposeScope();
        using var inference = torch.no_grad();
        var code = torch.tensor(Code, [1, Code.Length], device: device).clone();
        var values = MemoryMarshal.Cast<byte, float>(
            _model.Grade(buffer.ToTensor().to(device), code).permute(0, 2, 3, 1).contiguous().cpu().bytes);
        var cells = new Grid<ColourCorrection>(buffer.Cells.Width, buffer.Cells.Height);
        for (var cell = 0; cell < cells.Cells.Length; cell++)
        {
            var own = values.Slice(cell * RendererModel.Outputs, RendererModel.Outputs);
            cells.Cells[cell] = new(new Vector4(own) * new Vector4(255, 255, 255, 1), own[^1]);
        }

        return cells;
    }

    public static ColourCorrection Sample(Grid<ColourCorrection> cells, Vector2 at)
    {
        var (cell, right, below, share) = GridFilters.Locate(at, cells.Width, cells.Height);
        var all = cells.Cells;
        return ColourCorrection.Lerp(
            ColourCorrection.Lerp(all[cell], all[cell + right], share.X), ColourCorrection.Lerp(all[cell + below], all[cell + below + right], share.X),
                share.Y);
    }
}
