namespace Reenact.Media;

/// <summary>What a block of two by two pixels must store. An opaque one needs no alpha, and a shadow no colour.</summary>
[Flags]
internal enum BlockKind { Empty = 0, Shadow = 1, Opaque = 2, Edge = Shadow | Opaque }

/// <summary>
/// Blocks of one kind in a row. After its header come the upper and lower luma, Cb and Cr, if it has colour, and then the
/// upper and lower alpha, if it has that.
/// </summary>
internal readonly record struct YuvRun(BlockKind Kind, int Blocks)
{
    public const int HeaderBytes = sizeof(ushort), ColourBytes = 6, AlphaBytes = 4;

    private const int KindBits = 2;

    public ushort Header => (ushort)(Blocks << KindBits | (int)Kind);

    public int AlphaAt => (Kind & BlockKind.Opaque) != 0 ? Blocks * ColourBytes : 0;

    public int Bytes => AlphaAt + ((Kind & BlockKind.Shadow) != 0 ? Blocks * AlphaBytes : 0);

    public static YuvRun Of(ushort header) => new((BlockKind)header & BlockKind.Edge, header >> KindBits);
}
