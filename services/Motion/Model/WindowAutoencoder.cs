using Reenact.Learning;
using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>
/// Encodes a window of motion as a short latent, and decodes it. A discrete cosine transform (DCT) along time and principal
/// component analysis (PCA) reduce the window first, and an autoencoder reduces that projection to the latent.
/// </summary>
internal sealed class WindowAutoencoder : nn.Module
{
    public const int WindowFrames = 48, LatentSize = 32;

    // 22 DCT frequencies over 1.6 s reach 6.6 Hz, which a punch needs.
    private const int Frequencies = 22, SpectrumSize = Frequencies * PoseFeatures.Count;
    private const int PcaSize = 256, Width = 384, PcaIterations = 4;

    // Quick movement is small, so a plain loss gives it up first and over-smooths the motion. Each
    // frequency counts this much more.
    private const float WeightPerFrequency = 0.3f;

    // Noise on the latent teaches the decoder to cope with the prior's small errors.
    private const float LatentNoise = 0.1f;

    [ComponentName(Name = "encoder")] private readonly ResidualMlp _encoder = new(PcaSize, Width, 1, LatentSize);
    [ComponentName(Name = "decoder")] private readonly ResidualMlp _decoder = new(LatentSize, Width, 2, PcaSize);

    public WindowAutoencoder() : base(nameof(WindowAutoencoder))
    {
        RegisterComponents();
        register_buffer("mean", zeros(SpectrumSize));
        register_buffer("basis", zeros(SpectrumSize, PcaSize));
    }

    private Tensor Mean => get_buffer("mean")!;

    private Tensor Basis => get_buffer("basis")!;

    /// <summary>Latents lie on a sphere, where each number has about unit size.</summary>
    public static Tensor OnSphere(Tensor latents) => latents * latents.square().mean([1], keepdim: true).rsqrt();

    /// <summary>Fits the PCA to the windows' DCT coefficients.</summary>
    /// <param name="windows">[batch, frames, features]</param>
    public void FitPca(Tensor windows, Generator random)
    {
        var spectra = Spectra(windows);
        Mean.copy_(spectra.mean([0]));
        spectra.sub_(Mean);
        Basis.copy_(Pca.BySubspaceIteration(spectra, PcaSize, PcaIterations, random));
    }

    /// <param name="windows">[batch, frames, features]</param>
    /// <returns>[batch, PCA components]</returns>
    public Tensor Project(Tensor windows) => (Spectra(windows) - Mean).matmul(Basis);

    /// <param name="projections">[batch, PCA components]</param>
    /// <returns>[batch, latent]</returns>
    public Tensor Encode(Tensor projections) => OnSphere(_encoder.call(projections));

    /// <param name="latents">[batch, latent]</param>
    /// <returns>[batch, frames, features]</returns>
    public Tensor Decode(Tensor latents)
    {
        var spectra = (_decoder.call(latents).matmul(Basis.t()) + Mean).view(-1, Frequencies, PoseFeatures.Count);
        return WeightedDct(inverse: true).t().matmul(spectra);
    }

    /// <summary>The L2 distance itself, not its square, so that a gentle wave is learned as exactly as a run.</summary>
    public Tensor Loss(Tensor projections, Generator random)
    {
        var latents = Encode(projections);
        var noise = randn(latents.shape, generator: random).to(latents.device) * LatentNoise;
        return (_decoder.call(latents + noise) - projections).norm(1).mean();
    }

    private Tensor Spectra(Tensor windows) => WeightedDct(inverse: false).matmul(windows).flatten(1);

    /// <returns>[frequencies, frames]</returns>
    private Tensor WeightedDct(bool inverse)
    {
        var matrix = Dct.Matrix(Frequencies, WindowFrames);
        for (var frequency = 0; frequency < Frequencies; frequency++)
        {
            var weight = (1 + WeightPerFrequency * frequency) / 2;
            for (var frame = 0; frame < WindowFrames; frame++)
                matrix[frequency, frame] *= inverse ? 1 / weight : weight;
        }

        // The clone is aligned in memory. A product's rounding would otherwise depend on where the managed array lies.
        return tensor(matrix, device: Basis.device).clone();
    }
}
