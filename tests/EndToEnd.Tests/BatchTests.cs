using System.Text;
using Reenact.Cli;
using Reenact.Contracts;

namespace Reenact.EndToEnd.Tests;

public sealed class BatchTests : IDisposable
{
    private const string Plain = "photo,action,seconds,fps,output\nZoë.jpg,wave,2.5,30,\"a, b.mp4\"\n";

    private readonly Workspace _user = new();

    public void Dispose() => _user.Dispose();

    [Theory]
    [InlineData(Plain, "utf-8", true)]
    [InlineData(Plain, "utf-16", true)]
    [InlineData(Plain, "utf-16BE", false)]
    [InlineData(Plain, "windows-1252", false)]
    [InlineData("sep=;\r\nPhoto;Action;Seconds;FPS;Output\r\nZoë.jpg;wave;2,5;30,00;a, b.mp4\r\n", "windows-1252", false)]
    [InlineData(
        "Photo, video list\r\r PHOTO \t--action\tseconds\tfps\toutput\t\r\t\t\t\rZoë.jpg\twave\t2.5\t30\ta, b.mp4\t",
        "utf-16", true)]
    [InlineData(
        "notes, image, action, seconds, fps, output\n\"Two\nlines\", Zoe\u0308.jpg, wave, \"2,5\", 30, \"a, b\"",
        "utf-8", false)]
    public void A_table_gives_the_same_job_however_it_was_saved(string table, string encodingName, bool hasMark)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(encodingName)
            ?? System.Text.Encoding.GetEncoding(encodingName);
        File.WriteAllText(_user.Folder.PathOf("Zoë.jpg"), "");

        var row = Assert.Single(Read([.. hasMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(table)]).Rows);

        Assert.Equal((_user.Folder.PathOf("Zoë.jpg"), "a, b.mp4", null), (row.PhotoPath, row.OutputName, row.Fault));
        Assert.Equal(new("wave", 2.5), JobOptions.Parse(row.Option, []));
    }

    [Theory]
    [InlineData("walk:2,5,wave:2", "walk:2.5,wave:2")]
    [InlineData("walk,wave", "walk,wave")]
    [InlineData("1,000", "1.000")]
    [InlineData("\u22123", "-3")]
    public void Only_a_comma_inside_a_number_is_a_decimal_sign(string cell, string option) =>
        Assert.Equal(option, Read(System.Text.Encoding.UTF8.GetBytes($"photo;action\na.jpg;{cell}")).Rows[0].Option("action"));

    [Theory]
    [InlineData("", "no column named photo")]
    [InlineData("photo,action\n,\n", "no rows")]
    [InlineData("photo,secnods\na.jpg,2", "name it seconds")]
    [InlineData("photo,fps,FPS\na.jpg,1,2", "fps twice")]
    [InlineData("photo,notes\na.jpg,\"open\nb.jpg,\n", "Row 2")]
    [InlineData("photo\nZoÃ«.jpg\nZoë.jpg", "Line 3")]
    [InlineData("PK\u0003\u0004", "is a workbook")]
    public void A_table_that_could_be_misread_is_refused_with_the_cause(string bytes, string cause) =>
        Assert.Contains(cause, Assert.Throws<BadInputException>(() => Read(System.Text.Encoding.Latin1.GetBytes(bytes))).Message);

    [Fact]
    public void A_mutated_table_is_read_or_refused_and_nothing_else() => Assert.All(Enumerable.Range(0, 200), seed =>
    {
        var fault = Record.Exception(() => Read(Mutations.Of(System.Text.Encoding.UTF8.GetBytes(Plain), seed)));

        Assert.True(fault is null or BadInputException, $"Seed {seed}: {fault}");
    });

    [Fact]
    public async Task Bad_rows_fail_alone_a_rerun_makes_only_what_changed_and_no_cell_of_the_report_is_a_formula()
    {
        Directory.CreateDirectory(_user.Folder.PathOf("in"));
        File.Copy(Checkout.SamplePhoto, _user.Folder.PathOf("in/me.jpg"));
        async Task<string[][]> RunAsync(string lastAction)
        {
            File.WriteAllLines(_user.Folder.PathOf("in/jobs.csv"),
            [
                "photo;action;seconds;size;output", "me.jpg;wave;0,2;48x80;=first.mp4", "@SUM(1,+2).jpg;wave;;;b.mp4",
                "me.jpg;wave;;;../outside.mp4", "me.jpg;walk;;;=first.mp4", "me.jpg;wave;;;c.mp4;5",
                $"me.jpg;{lastAction};0,2;48x80;more\\last.bvh",
            ]);
            var run = await _user.RunAsync("batch", "in/jobs.csv", "-o", "out");
            Assert.True(run.ExitCode == 2, run.Errors);
            var lines = File.ReadAllLines(_user.Folder.PathOf("out/report.csv"));
            Assert.All(lines, line => Assert.DoesNotMatch("(^|[,;])[\" ]*[=+@-]", line));
            return [.. lines.Skip(1).Select(line => line.Split(';'))];
        }

        var (first, second) = (await RunAsync("walk"), await RunAsync("jump"));

        Assert.Equal(["succeeded", "failed", "failed", "failed", "failed", "succeeded"], first.Select(cells => cells[3]));
        Assert.Equal(["skipped", "failed", "failed", "failed", "failed", "succeeded"], second.Select(cells => cells[3]));
        Assert.Equal(["2", "me.jpg", "'=first.mp4"], first[0][..3]);
        Assert.Equal(6, (await Videos.FrameHashesAsync(_user.Folder.PathOf("out/=first.mp4"))).Length);
        Assert.Equal(
            ["in/jobs.csv", "in/me.jpg", "out/.reenact-finished", "out/=first.mp4", "out/more/last.bvh", "out/report.csv"],
            _user.Folder.Files());
    }

    [Theory]
    [InlineData(",wave,walk", "a-wave-walk.mp4")]
    [InlineData(",,run", "a-run.mp4")]
    [InlineData("walk,wave,", "a-walk.mp4")]
    public void A_row_without_an_action_is_named_for_its_halves(string cells, string name) => Assert.Equal(
        name, Read(System.Text.Encoding.UTF8.GetBytes($"photo,action,upper,lower\na.jpg,{cells}")).Rows[0].OutputName);

    [Theory]
    [InlineData("background")]
    [InlineData("end-pose")]
    public async Task No_row_replaces_a_picture_that_another_row_names(string column)
    {
        File.WriteAllText(_user.Folder.PathOf("a.jpg"), "");
        File.CreateSymbolicLink(_user.Folder.PathOf("link.jpg"), "b.jpg");
        var table = $"photo,action,output,{column}\na.jpg,wave,b.jpg,\na.jpg,wave,c.mp4,link.jpg";
        var jobs = Read(System.Text.Encoding.UTF8.GetBytes(table));
        var run = new BatchRun(jobs, _user.Folder.Root, new(_user.Folder.Root, []), _ => throw new NotSupportedException());

        Assert.Contains("would replace one of the table's pictures", (await run.RunAsync(jobs.Rows[0], default)).Error!.Message);
    }

    [Fact]
    public void A_row_is_no_longer_the_same_once_a_model_has_changed()
    {
        var model = _user.Folder.PathOf("own.weights");
        var outputs = new OutputSet(
            [_user.Folder.PathOf("a.mp4")], new("", "a.jpg", [], name => name == "action" ? "wave" : null));
        string With(string weights)
        {
            File.WriteAllText(model, weights);
            return new FinishedRows(_user.Folder.Root, [model]).Fingerprint(outputs);
        }

        Assert.Equal(With("first"), With("first"));
        Assert.NotEqual(With("first"), With("other"));
    }

    private JobTable Read(byte[] table)
    {
        File.WriteAllBytes(_user.Folder.PathOf("jobs.csv"), table);
        return JobTable.Read(_user.Folder.PathOf("jobs.csv"));
    }
}
