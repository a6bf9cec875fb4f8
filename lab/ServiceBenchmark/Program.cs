using Reenact.Hosting;
using Reenact.ServiceBenchmark;

// Prints the tables of docs/guides/operations.md. Its arguments are fields of the clip, such as size=180x320 for a quick trial,
// and the word fairness for that table alone.
return await ProgramShell.RunAsync(async (_, stop) =>
{
    string[] clip = [.. args.Except(["fairness"]), "action=dance", "size=720x1280", "fps=30", "seconds=5"];
    var cluster = new Cluster();
    try
    {
        await cluster.InitializeAsync();
        if (!args.Contains("fairness"))
        {
            await StageCosts.PrintAsync(cluster, clip, stop);
            await RenderingScale.PrintAsync(cluster, clip, stop);
        }

        await Fairness.PrintAsync(cluster, clip);
        return ProgramShell.Success;
    }
    finally
    {
        await cluster.DisposeAsync();
    }
});
