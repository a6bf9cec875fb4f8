namespace Reenact.Motion;

/// <param name="BudgetNats">I_KL: the budget for the posterior's KL divergence from the prior.</param>
/// <param name="AdversaryWeight">γ_C.</param>
/// <param name="TransferWeight">
/// The weight of a fine-tuning loss that the paper lacks: a re-enactment must encode to its source's latent.
/// </param>
internal sealed record BehaviorSizes(
    RecurrenceSize Encoder, RecurrenceSize Decoder, int Code, float BudgetNats, float AdversaryWeight, float TransferWeight,
    int FlowBlocks, int FlowWidth, int Batch, int Steps, double LearningRate)
{
    public static BehaviorSizes Cpu { get; } = new(
        new(160, 6, IsLstm: true), new(224, 6, IsLstm: true), Code: 64, BudgetNats: 50, AdversaryWeight: 0.25f,
        TransferWeight: 0.25f, FlowBlocks: 8, FlowWidth: 128, Batch: 64, Steps: 6000, LearningRate: 3e-3);

    public static BehaviorSizes Paper { get; } = new(
        new(1024, 1, IsLstm: true), new(1024, 1, IsLstm: true), Code: 1024, BudgetNats: 100, AdversaryWeight: 0.1f,
        TransferWeight: 0, FlowBlocks: 45, FlowWidth: 1024, Batch: 64, Steps: 200_000, LearningRate: 1e-4);
}
