using System.Buffers.Binary;
using System.Globalization;

namespace Reenact.Body;

/// <summary>
/// Reads a Python pickle of protocol 0 to 5 as plain data: whole numbers, <see cref="PickledBytes"/>, lists (for tuples
/// and sets too), dictionaries by name, and <see cref="PickledObject"/>. Nothing that it names is looked up or run. Unlike
/// pickle libraries, it trusts no length, and leaves arrays of hundreds of megabytes where they are.
/// </summary>
internal sealed class PickleParser
{
    // A body model takes a few thousand. Each may cost a hundred bytes of memory.
    private const int MostInstructions = 500_000;

    private readonly List<object?> _stack = [];
    private readonly Stack<int> _marks = [];
    private readonly Dictionary<long, object?> _memo = [];
    private ReadOnlyMemory<byte> _unread;

    private PickleParser(ReadOnlyMemory<byte> pickle) => _unread = pickle;

    private object? Top => _stack.Count > 0 ? _stack[^1] : throw Damaged();

    /// <exception cref="InvalidDataException">Its message ends a sentence that begins "The file".</exception>
    public static object? Parse(ReadOnlyMemory<byte> pickle)
    {
        var parser = new PickleParser(pickle);
        for (var count = 0; count < MostInstructions; count++)
        {
            var op = (Opcode)parser.Number(1);
            if (op == Opcode.Stop)
                return parser.Top;
            parser.Execute(op);
        }

        throw new InvalidDataException("holds far more objects than a body model does");
    }

    public static InvalidDataException Damaged() => new("is damaged");

    public static InvalidDataException CutOff() => new("is cut off");

    private void Execute(Opcode op)
    {
        switch (op)
        {
            case Opcode.Protocol or Opcode.Frame:
                Take(op == Opcode.Frame ? sizeof(long) : 1);
                break;
            case Opcode.Mark:
                _marks.Push(_stack.Count);
                break;
            case Opcode.Pop when _marks.TryPeek(out var mark) && mark == _stack.Count:
            case Opcode.PopMark:
                PopMarked();
                break;
            case Opcode.Pop:
                Pop();
                break;
            case Opcode.Put or Opcode.BinPut or Opcode.LongBinPut or Opcode.Memoize:
                _memo[op == Opcode.Memoize ? _memo.Count : MemoKey(op)] = Top;
                break;
            case Opcode.Append or Opcode.Appends or Opcode.AddItems:
                var items = op == Opcode.Append ? Pop(1) : PopMarked();
                (Top as List<object?>)?.AddRange(items);
                break;
            case Opcode.SetItem or Opcode.SetItems:
                var pairs = op == Opcode.SetItem ? Pop(2) : PopMarked();
                // An OrderedDict is an object that is given items.
                Fill((Top is PickledObject owner ? owner.State ??= new Dictionary<string, object?>() : Top), pairs);
                break;
            case Opcode.Build:
                var state = Pop();
                (Top as PickledObject ?? throw Damaged()).State = state;
                break;
            default:
                _stack.Add(Value(op));
                break;
        }
    }

    private object? Value(Opcode op) => op switch
    {
        Opcode.None => null,
        Opcode.True or Opcode.False => op == Opcode.True ? 1L : 0L,
        Opcode.Int or Opcode.Long => TextNumber(),
        Opcode.BinInt => (long)(int)Number(4),
        Opcode.BinInt1 or Opcode.BinInt2 => Number(op == Opcode.BinInt1 ? 1 : 2),
        Opcode.Long1 or Opcode.Long4 => Signed(Take(Number(op == Opcode.Long1 ? 1 : 4)).Span),
        // Loose floats play no part in a body model, so they stay as they were written.
        Opcode.Float => Line(),
        Opcode.BinFloat => Take(sizeof(double)),
        Opcode.String => PickleText.FromLiteral(Line().Span),
        Opcode.Unicode => PickleText.FromEscaped(Line().Span),
        Opcode.ShortBinString or Opcode.ShortBinBytes => new PickledBytes(Take(Number(1))),
        Opcode.BinString or Opcode.BinBytes => new PickledBytes(Take(Number(4))),
        Opcode.BinBytes8 or Opcode.ByteArray8 => new PickledBytes(Take(Number(8))),
        Opcode.ShortBinUnicode => PickleText.FromUtf8(Take(Number(1))),
        Opcode.BinUnicode or Opcode.BinUnicode8 => PickleText.FromUtf8(Take(Number(op == Opcode.BinUnicode ? 4 : 8))),
        Opcode.EmptyTuple or Opcode.EmptyList or Opcode.EmptySet => Pop(0),
        Opcode.Tuple1 or Opcode.Tuple2 or Opcode.Tuple3 => Pop(op - Opcode.Tuple1 + 1),
        Opcode.Tuple or Opcode.List or Opcode.FrozenSet => PopMarked(),
        Opcode.EmptyDict or Opcode.Dict => Fill(new Dictionary<string, object?>(), op == Opcode.Dict ? PopMarked() : []),
        Opcode.Duplicate => Top,
        Opcode.Get or Opcode.BinGet or Opcode.LongBinGet => _memo.TryGetValue(MemoKey(op), out var kept) ? kept : throw Damaged(),
        Opcode.Global => GlobalName(),
        Opcode.StackGlobal => Pop(2)[1],
        Opcode.Reduce or Opcode.NewObject => Call(Pop(2)),
        Opcode.NewObjectWithKeywords => Call(Pop(3)),
        Opcode.Instance => Call([GlobalName(), PopMarked()]),
        Opcode.Object => PopMarked() is [var type, .. var arguments] ? Call([type, arguments]) : throw Damaged(),
        _ => throw Damaged(),
    };

    private static object Call(List<object?> call) => call switch
    {
        [PickledBytes { Name: "encode" or "bytes" or "bytearray" }, List<object?> and [PickledBytes bytes, ..]] => bytes,
        [PickledBytes { Name: "bytes" }, List<object?> and []] => new PickledBytes(default),
        [PickledBytes { Name: "_reconstructor" }, List<object?> and [PickledBytes type, ..]] => new PickledObject(type.Name, []),
        [var function, List<object?> arguments, ..] => new PickledObject((function as PickledBytes)?.Name ?? "", arguments),
        _ => throw Damaged(),
    };

    private static object? Fill(object? target, List<object?> pairs)
    {
        for (var index = 0; index + 1 < pairs.Count; index += 2)
            if (target is Dictionary<string, object?> dictionary && pairs[index] is PickledBytes key)
                dictionary[key.Name] = pairs[index + 1];
        return target;
    }

    private static long? Signed(ReadOnlySpan<byte> bytes) => bytes.Length <= sizeof(long) ? (long)new BigInteger(bytes) : null;

    private PickledBytes GlobalName()
    {
        Line();
        return new(Line());
    }

    private long MemoKey(Opcode op) => op switch
    {
        Opcode.Put or Opcode.Get => TextNumber() ?? throw Damaged(),
        _ => Number(op is Opcode.BinPut or Opcode.BinGet ? 1 : 4),
    };

    private long? TextNumber() =>
        long.TryParse(Line().Span.TrimEnd((byte)'L'), CultureInfo.InvariantCulture, out var number) ? number : null;

    private object? Pop() => Pop(1)[0];

    private List<object?> PopMarked() => _marks.TryPop(out var mark) ? Pop(_stack.Count - mark) : throw Damaged();

    private List<object?> Pop(int count)
    {
        if (count < 0 || count > _stack.Count)
            throw Damaged();
        var items = _stack[^count..];
        _stack.RemoveRange(_stack.Count - count, count);
        return items;
    }

    private long Number(int bytes)
    {
        Span<byte> padded = stackalloc byte[sizeof(long)];
        Take(bytes).Span.CopyTo(padded);
        return BinaryPrimitives.ReadInt64LittleEndian(padded);
    }

    private ReadOnlyMemory<byte> Line() =>
        _unread.Span.IndexOf((byte)'\n') is >= 0 and var end ? Take(end + 1)[..end] : throw CutOff();

    private ReadOnlyMemory<byte> Take(long count)
    {
        if (count < 0 || count > _unread.Length)
            throw CutOff();
        var taken = _unread[..(int)count];
        _unread = _unread[(int)count..];
        return taken;
    }

    /// <summary>The instructions that Python's pickletools lists, but for those that refer outside the file.</summary>
    private enum Opcode
    {
        Mark = '(', EmptyTuple = ')', Stop = '.', Pop = '0', PopMark = '1', Duplicate = '2', BinBytes = 'B', ShortBinBytes = 'C',
        Float = 'F', BinFloat = 'G', Int = 'I', BinInt = 'J', BinInt1 = 'K', Long = 'L', BinInt2 = 'M', None = 'N', Reduce = 'R',
        String = 'S', BinString = 'T', ShortBinString = 'U', Unicode = 'V', BinUnicode = 'X', EmptyList = ']', Append = 'a',
        Build = 'b', Global = 'c', Dict = 'd', Appends = 'e', Get = 'g', BinGet = 'h', Instance = 'i', LongBinGet = 'j',
        List = 'l', Object = 'o', Put = 'p', BinPut = 'q', LongBinPut = 'r', SetItem = 's', Tuple = 't', SetItems = 'u',
        EmptyDict = '}', Protocol = 0x80, NewObject = 0x81, Tuple1 = 0x85, Tuple2 = 0x86, Tuple3 = 0x87, True = 0x88,
        False = 0x89, Long1 = 0x8a, Long4 = 0x8b, ShortBinUnicode = 0x8c, BinUnicode8 = 0x8d, BinBytes8 = 0x8e, EmptySet = 0x8f,
        AddItems = 0x90, FrozenSet = 0x91, NewObjectWithKeywords = 0x92, StackGlobal = 0x93, Memoize = 0x94, Frame = 0x95,
        ByteArray8 = 0x96,
    }
}
