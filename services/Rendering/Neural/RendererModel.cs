using Reenact.Contracts;
using Reenact.Learning;
using TorchSharp.Modules;
using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Rendering;

/// <summary>
/// The posture and appearance model of Blattmann et al. (2021), made to correct a rasterised frame rather than to draw from
/// nothing: a U-Net on G-buffers, with a variational (VAE) code of the photo's appearance at its bottleneck.
/// </summary>
internal sealed class RendererModel : nn.Module
{
    public const int CodeSize = 12;

    /// <summary>The colour that is added, the gain, and the edge.</summary>
    public const int Outputs = 5;

    private const string FormatName = "renderer-model";
    private const int FormatVersion = 2;

    // Bounds on what the network may do to a picture. The tint is a fraction of the brightness.
    private const double MostLogGain = 0.7, MostTint = 0.25;
    private const int EncoderWidth = 24;

    [ComponentName(Name = "features")]
    private readonly Sequential _features = nn.Sequential(
        nn.Conv2d(FeatureVector.Count, EncoderWidth, 3, stride: 2, padding: 1), nn.SiLU(),
        nn.Conv2d(EncoderWidth, EncoderWidth, 3, stride: 2, padding: 1), nn.SiLU());

    [ComponentName(Name = "balance")]
    private readonly BatchNorm1d _balance = nn.BatchNorm1d(FeatureVector.Count + EncoderWidth);

    [ComponentName(Name = "posterior")]
    private readonly Linear _posterior = nn.Linear(FeatureVector.Count + EncoderWidth, 2 * CodeSize);

    [ComponentName(Name = "light")]
    private readonly Linear _light;

    [ComponentName(Name = "hint")]
    private readonly Conv2d _hint = nn.Conv2d(1, FeatureVector.Count, 1, bias: false);

    [ComponentName(Name = "network")]
    private readonly UNet _network = new(FeatureVector.Count, [16, 24, 40, 48], Outputs, CodeSize);

    public RendererModel(int version = FormatVersion) : base(nameof(RendererModel))
    {
        (Version, _light) = (version, nn.Linear(CodeSize, version == 1 ? 3 : FeatureVector.Count));
        RegisterComponents();
    }

    /// <summary>Version 1 learned from synthetic humans alone, and reads <see cref="VertexFeaturesV1"/>.</summary>
    public int Version { get; }

    public static RendererModel Read(Stream stream)
    {
        using var reader = new BinaryReader(stream);
        var model = new RendererModel(reader.ReadHeader(FormatName, FormatVersion));
        reader.ReadWeights(model);
        model.eval();
        return model;
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteHeader(FormatName, Version);
        writer.WriteWeights(this);
    }

    /// <param name="appearance">[batch, features, height, width]</param>
    /// <returns>Both [batch, code].</returns>
    public (Tensor Mean, Tensor LogVariance) Encode(Tensor appearance)
    {
        // Average pooling over the person only, so that the buffer's size and the person's place in it tell nothing.
        static Tensor MaskedMean(Tensor values, Tensor coverage) =>
            (values * coverage).sum([2, 3]) / (coverage.sum([2, 3]) + 1e-3);
        var coverage = appearance.narrow(1, VertexFeatures.Coverage, 1);
        var pooled = cat(
            [MaskedMean(appearance, coverage), MaskedMean(_features.call(appearance), nn.functional.avg_pool2d(coverage, 4))], 1);
        var halves = _posterior.call(_balance.call(pooled)).chunk(2, 1);
        return (halves[0], halves[1] - 2);
    }

    /// <param name="buffers">[batch, features, height, width]</param>
    /// <param name="code">[batch, code]</param>
    /// <returns>[batch, outputs, height, width]</returns>
    public Tensor Predict(Tensor buffers, Tensor code)
    {
        const int TintCells = 8;
        var relit = Relight(buffers, code);
        var output = (_network.Run(buffers + relit * _hint.weight.reshape(1, -1, 1, 1), code) * 0.25).split([3, 1, 1], 1);
        var raw = Array.ConvertAll([output[0], Smoothed(output[1] + relit), output[2]], (Tensor values) => values.tanh());
        // Colour is corrected over whole stretches of cloth, which leaves a print its contrast.
        var tint = nn.functional.interpolate(
            nn.functional.avg_pool2d(raw[0], TintCells), buffers.shape[2..], mode: InterpolationMode.Bilinear,
            align_corners: false);
        var unseen = buffers.narrow(1, VertexFeatures.Unseen, 1) / (buffers.narrow(1, VertexFeatures.Coverage, 1) + 1e-3);
        var luma = buffers.narrow(1, VertexFeatures.Colour, 3).mean([1], keepdim: true);
        // The tint changes hue only. In version 1 it applies only to what the photo did not show.
        tint = Version == 1 ? tint * unseen : tint - tint.mean([1], keepdim: true);
        return cat([tint * (luma + 0.1) * MostTint, (raw[1] * MostLogGain).exp(), raw[2]], 1);
    }

    /// <summary>A single cell's shade would flicker as the surface slides across the cells.</summary>
    private static Tensor Smoothed(Tensor shading) => nn.functional.avg_pool2d(shading, 3, stride: 1, padding: 1);

    /// <summary>
    /// Shading as a sum of the features, with weights that come from the code. The bottleneck alone is too coarse to shade a
    /// finger or a fold. In version 1 the code gives a light direction, and the result is the change in shading from the
    /// photo's normals to the frame's.
    /// </summary>
    private Tensor Relight(Tensor buffers, Tensor code)
    {
        var towards = _light.call(code).unsqueeze(2).unsqueeze(3);
        if (Version > 1)
            return 0.25 * (buffers * towards).sum(1, keepdim: true);
        Tensor Lit(int normal) =>
            nn.functional.softplus((buffers.narrow(1, normal, 3) * towards).sum(1, keepdim: true) * 2).log1p();
        return 0.5 * (Lit(VertexFeatures.Normal) - Lit(VertexFeaturesV1.PhotoNormal));
    }
}
