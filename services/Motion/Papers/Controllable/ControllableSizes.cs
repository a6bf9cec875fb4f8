namespace Reenact.Motion;

/// <param name="TopDivergenceWeight">λ_KL for z_t.</param>
/// <param name="BottomDivergenceWeight">λ_KL for z_b.</param>
/// <param name="SamplerSpread">The sampler's loss stops rewarding the distance between two predictions beyond this.</param>
internal sealed record ControllableSizes(
    RecurrenceSize Observer, RecurrenceSize Encoder, RecurrenceSize Decoder, RecurrenceSize Bottom, int Code,
    float TopDivergenceWeight, float BottomDivergenceWeight, float SamplerSpread, int Batch, int Steps, double LearningRate)
{
    public static ControllableSizes Cpu { get; } = new(
        new(96, 4), new(128, 6), new(256, 6), new(128, 6), Code: 32, TopDivergenceWeight: 0.02f, BottomDivergenceWeight: 0.006f,
        SamplerSpread: 3.5f, Batch: 64, Steps: 6000, LearningRate: 3e-3);

    public static ControllableSizes Paper { get; } = new(
        new(128, 1), new(128, 1), new(128, 1), new(128, 1), Code: 128, TopDivergenceWeight: 0.02f, BottomDivergenceWeight: 0.02f,
        SamplerSpread: 3.5f, Batch: 64, Steps: 200_000, LearningRate: 1e-3);
}
