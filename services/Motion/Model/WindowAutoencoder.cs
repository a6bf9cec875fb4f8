using Reenact.Learning;
using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>
/// Between a window of motion and the short code that says what is done in it. A cosine transform and principal
/// components reduce the window to a summary; an autoencoder reduces the summary to the code.
/// </summary>
internal sealed class WindowAutoencoder : nn.Module
{
    public const int WindowFrames = 48, CodeSize = 32;

    // 22 cosines over 1.6 s reach 6.6 Hz, which a punch needs.
    private const int Frequencies = 22, SpectrumSize = Frequencies * PoseFeatures.Count;
    private const int SummarySize = 256, Width = 384, BasisRounds = 4;

    // Quick movement is small, so a plain loss gives it up first and leaves slow mush. Each frequency counts this much more.
    private const float WeightPerFrequency = 0.3f;

    // Noise on the code teaches the decoder to perform the prior's near misses as well.
    private const float CodeNoise = 0.1f;

    [ComponentName(Name = "encoder")] private readonly ResidualMlp _encoder = new(SummarySize, Width, 1, CodeSize);
    [ComponentName(Name = "decoder")] private readonly ResidualMlp _decoder = new(CodeSize, Width, 2, SummarySize);

    public WindowAutoencoder() : base(nameof(WindowAutoencoder))
    {
        RegisterComponents();
        register_buffer("mean", zeros(SpectrumSize));
        register_buffer("basis", zeros(SpectrumSize, SummarySize));
    }

    private Tensor Mean => get_buffer("mean")!;

    private Tensor Basis => get_buffer("basis")!;

    /// <summary>Codes lie on a sphere, where each number has about unit size.</summary>
    public static Tensor OnSphere(Tensor codes) => codes * codes.square().mean([1], keepdim: true).rsqrt();

    /// <summary>Finds the principal components by subspace iteration.</summary>
    /// <param name="windows">[batch, frames, features]</param>
    public void FitBasis(Tensor windows, Generator random)
    {
        var spectra = Spectra(windows);
        Mean.copy_(spectra.mean([0]));
        spectra.sub_(Mean);
        var basis = randn(Basis.shape, generator: random).to(Basis.device);
        for (var round = 0; round < BasisRounds; round++)
            basis = linalg.qr(spectra.t().matmul(spectra.matmul(basis))).Q;
        Basis.copy_(basis);
    }

    /// <param name="windows">[batch, frames, features]</param>
    /// <returns>[batch, summary]</returns>
    public Tensor Summarise(Tensor windows) => (Spectra(windows) - Mean).matmul(Basis);

    /// <param name="summaries">[batch, summary]</param>
    /// <returns>[batch, code]</returns>
    public Tensor Encode(Tensor summaries) => OnSphere(_encoder.call(summaries));

    /// <param name="codes">[batch, code]</param>
    /// <returns>[batch, frames, features]</returns>
    public Tensor Perform(Tensor codes)
    {
        var spectra = (_decoder.call(codes).matmul(Basis.t()) + Mean).view(-1, Frequencies, PoseFeatures.Count);
        return Cosines(inverse: true).t().matmul(spectra);
    }

    /// <summary>The distance itself, not its square, so that a gentle wave is learned as exactly as a run.</summary>
    public Tensor Loss(Tensor summaries, Generator random)
    {
        var codes = Encode(summaries);
        var noise = randn(codes.shape, generator: random).to(codes.device) * CodeNoise;
        return (_decoder.call(codes + noise) - summaries).norm(1).mean();
    }

    private Tensor Spectra(Tensor windows) => Cosines(inverse: false).matmul(windows).flatten(1);

    /// <returns>[frequencies, frames]</returns>
    private Tensor Cosines(bool inverse)
    {
        var cosines = new float[Frequencies, WindowFrames];
        for (var frequency = 0; frequency < Frequencies; frequency++)
        {
            var norm = MathF.Sqrt((frequency == 0 ? 1f : 2f) / WindowFrames);
            var weight = (1 + WeightPerFrequency * frequency) / 2;
            for (var frame = 0; frame < WindowFrames; frame++)
                cosines[frequency, frame] = MathF.Cos(MathF.PI * frequency * (frame + 0.5f) / WindowFrames) * norm *
                    (inverse ? 1 / weight : weight);
        }

        // The copy is aligned. A product's rounding would otherwise depend on where the managed array lies.
        return tensor(cosines, device: Basis.device).clone();
    }
}
