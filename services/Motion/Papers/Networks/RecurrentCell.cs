using TorchSharp.Modules;
using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <param name="KeysPerStep">
/// How many keyframes a step reads or writes. The papers take one; several are far cheaper to learn.
/// </param>
internal sealed record RecurrenceSize(int Width, int KeysPerStep, bool IsLstm = false);

/// <summary>One layer of a GRU or an LSTM.</summary>
internal sealed class RecurrentCell : nn.Module
{
    [ComponentName(Name = "gru")] private readonly GRUCell? _gru;
    [ComponentName(Name = "lstm")] private readonly LSTMCell? _lstm;

    public RecurrentCell(int inputs, RecurrenceSize size) : base(nameof(RecurrentCell))
    {
        if (size.IsLstm)
            _lstm = nn.LSTMCell(inputs, size.Width);
        else
            _gru = nn.GRUCell(inputs, size.Width);
        RegisterComponents();
    }

    /// <param name="state">Both [batch, width]. A GRU ignores the cell state.</param>
    public (Tensor Hidden, Tensor Cell) Step(Tensor input, (Tensor Hidden, Tensor Cell) state) =>
        _lstm?.call(input, state) ?? (_gru!.call(input, state.Hidden), state.Cell);
}
