namespace Reenact.Motion;

/// <param name="Rows">The U-Net sees a latent as this many rows.</param>
/// <param name="Tries">k: of this many predictions, only the best is trained on.</param>
/// <param name="DecodedTries">How many of those, the nearest in the latent space, compete on the reconstruction loss.</param>
/// <param name="AverageDecay">The decay of the EMA of the denoiser's weights.</param>
internal sealed record BeLFusionSizes(
    RecurrenceSize Encoder, RecurrenceSize Coupler, RecurrenceSize Adversary, RecurrenceSize Observer, int Code, int Rows,
    int Observation, int DenoiserWidth, float AdversaryWeight, float DivergenceWeight, int Tries, int DecodedTries,
    float AverageDecay, int Batch, int Steps, double LearningRate)
{
    public static BeLFusionSizes Cpu { get; } = new(
        new(192, 6), new(256, 6), new(96, 6), new(128, 4), Code: 32, Rows: 4, Observation: 96, DenoiserWidth: 64,
        AdversaryWeight: 0.15f, DivergenceWeight: 0.008f, Tries: 12, DecodedTries: 2, AverageDecay: 0.995f,
        Batch: 64, Steps: 6000, LearningRate: 3e-3);

    public static BeLFusionSizes Paper { get; } = new(
        new(128, 1), new(128, 1), new(128, 1), new(64, 1), Code: 128, Rows: 16, Observation: 64, DenoiserWidth: 128,
        AdversaryWeight: 1, DivergenceWeight: 1e-4f, Tries: 50, DecodedTries: 50, AverageDecay: 0.999f,
        Batch: 64, Steps: 200_000, LearningRate: 5e-4);
}
