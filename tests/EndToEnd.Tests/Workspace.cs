using System.Diagnostics;

namespace Reenact.EndToEnd.Tests;

/// <summary>A user's working folder, from which the real launcher is run. It has its own data and temporary folders.</summary>
internal sealed class Workspace : IDisposable
{
    private readonly TestFolder _data = new();

    /// <param name="sharesAvatars">Whether the sample's avatar may come from an earlier test, which saves a fit.</param>
    public Workspace(bool sharesAvatars = true) => Data = sharesAvatars ? SharedData : _data;

    public TestFolder Folder { get; } = new();

    public TestFolder Temporary { get; } = new();

    public TestFolder Data { get; }

    private static TestFolder SharedData { get; } = RemovedAtExit(new());

    public ProcessStartInfo Command(params string[] arguments) =>
        // A test run in the background would otherwise pass on its deafness to Ctrl-C.
        new("env", ["--default-signal=INT", "bash", Path.Combine(Checkout.Root, "reenact"), .. arguments])
        {
            WorkingDirectory = Folder.Root,
            Environment =
            {
                ["REENACT_DATA"] = Data.Root, ["REENACT_LOG"] = null, ["TMPDIR"] = Temporary.Root,
                ["DOTNET_EnableDiagnostics"] = "0",
            },
        };

    public Task<Finished> RunAsync(params string[] arguments) => Finished.RunAsync(Command(arguments));

    public async Task<Finished> SucceedAsync(params string[] arguments)
    {
        var finished = await RunAsync(arguments);
        Assert.True(finished.ExitCode == 0, finished.Errors + finished.Output);
        return finished;
    }

    public void Dispose()
    {
        Folder.Dispose();
        Temporary.Dispose();
        _data.Dispose();
    }

    private static TestFolder RemovedAtExit(TestFolder folder)
    {
        AppDomain.CurrentDomain.ProcessExit += (_, _) => folder.Dispose();
        return folder;
    }
}
