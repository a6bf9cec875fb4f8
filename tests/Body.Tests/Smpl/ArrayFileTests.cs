namespace Reenact.Body.Tests;

/// <summary>On small files that Python itself wrote: see Samples/write.py.</summary>
public class ArrayFileTests
{
    private static readonly string Folder = Path.Combine(Checkout.Root, "tests", "Body.Tests", "Smpl", "Samples");

    private static readonly string[] Tables =
    [
        "plain", "fortran", "single", "unsigned", "big_endian", "chumpy", "chumpy_slice", "chumpy_transposed",
        "csc", "csr", "coo",
    ];

    public static TheoryData<string> Samples => [.. Directory.GetFiles(Folder, "numpy*").Select(path => Path.GetFileName(path))];

    [Theory]
    [MemberData(nameof(Samples))]
    public void A_table_is_read_however_Python_stored_it(string sample)
    {
        var open = ArrayFile.Open(File.ReadAllBytes(Path.Combine(Folder, sample)));

        Assert.All(Tables, name =>
        {
            var table = open(name)!;
            Assert.Equal([2, 3], table.Shape);
            Assert.Equal([0, 1, 0, 200, 0, 92], Enumerable.Range(0, 6).Select(table.At));
        });
        Assert.Null(open("absent"));
    }

    [Fact]
    public void NumPy_2s_module_names_change_nothing()
    {
        var latin1 = System.Text.Encoding.Latin1;
        var pickle = File.ReadAllText(Path.Combine(Folder, "numpy-protocol2.pkl"), latin1);
        Assert.Contains("numpy.core.", pickle);

        var open = ArrayFile.Open(latin1.GetBytes(pickle.Replace("numpy.core.", "numpy._core.", StringComparison.Ordinal)));

        Assert.Equal(200, open("fortran")!.At(3));
    }

    [Theory]
    [MemberData(nameof(Samples))]
    public void A_mutated_file_is_read_or_refused_in_little_memory(string sample)
    {
        var (whole, random, refusals) = (File.ReadAllBytes(Path.Combine(Folder, sample)), new Random(1), 0);
        for (var trial = 0; trial < 400; trial++)
        {
            var bytes = trial % 8 == 0 ? whole[..random.Next(whole.Length)] : [.. whole];
            for (var edits = random.Next(1, 4); edits > 0 && bytes.Length > 0; edits--)
                bytes[random.Next(bytes.Length)] = trial % 2 == 0 ? (byte)random.Next(256) : whole[random.Next(whole.Length)];
            var before = GC.GetAllocatedBytesForCurrentThread();

            var fault = Record.Exception(() =>
            {
                foreach (var table in Tables.Select(ArrayFile.Open(bytes)).OfType<NumberArray>())
                    for (var index = 0; index < Math.Min(table.Count, 100); index++)
                        table.At(index);
            });

            Assert.True(fault is null or InvalidDataException, $"Trial {trial}: {fault}");
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 20 << 20);
            refusals += fault is null ? 0 : 1;
        }

        Assert.InRange(refusals, 100, 399);
    }

    [Fact]
    public void A_pickle_that_would_run_a_command_is_only_read()
    {
        using var folder = new TestFolder();
        var pickle = $"(dS'v_template'\ncos\nsystem\n(S'touch {folder.PathOf("ran")}'\ntRs.";

        var open = ArrayFile.Open(System.Text.Encoding.UTF8.GetBytes(pickle));

        Assert.Throws<InvalidDataException>(() => open("v_template"));
        Assert.Empty(folder.Files());
    }

    [Theory]
    [InlineData("\u0080\u0002}U\u0001acchumpy.ch\nCh\n)\u0081q\0}U\u0001xh\0sbs.", "holds something else")]
    [InlineData("\u0080\u0004\u008eÿÿÿÿÿÿÿ\u007f", "is cut off")]
    [InlineData("\u0080\u0002Tÿÿÿ\u007f", "is cut off")]
    public void A_value_that_holds_itself_or_claims_gigabytes_is_refused(string pickle, string cause) => Assert.StartsWith(
        cause,
        Assert.Throws<InvalidDataException>(() => ArrayFile.Open(System.Text.Encoding.Latin1.GetBytes(pickle))("a")).Message);

    [Fact]
    public void A_pickle_of_endless_small_objects_is_refused() => Assert.StartsWith(
        "holds far more",
        Assert.Throws<InvalidDataException>(() => ArrayFile.Open([.. Enumerable.Repeat((byte)'}', 1_000_000)])).Message);
}
