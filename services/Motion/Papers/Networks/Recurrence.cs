using TorchSharp.Modules;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <param name="KeysPerStep">How many keys a step reads or writes. The papers take one; several are far cheaper to learn.</param>
internal sealed record RecurrenceSize(int Width, int KeysPerStep, bool IsLstm = false);

/// <summary>One layer of a GRU or an LSTM.</summary>
internal sealed class Recurrence : nn.Module
{
    private readonly GRUCell? gru;
    private readonly LSTMCell? lstm;

    public Recurrence(int inputs, RecurrenceSize size) : base(nameof(Recurrence))
    {
        if (size.IsLstm)
            lstm = nn.LSTMCell(inputs, size.Width);
        else
            gru = nn.GRUCell(inputs, size.Width);
        RegisterComponents();
    }

    /// <param name="state">Both [batch, width]. A GRU has no use for the memory.</param>
    public (Tensor Hidden, Tensor Memory) Step(Tensor input, (Tensor Hidden, Tensor Memory) state) =>
        lstm?.call(input, state) ?? (gru!.call(input, state.Hidden), state.Memory);
}
