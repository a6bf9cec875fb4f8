using Reenact.Cli;
using Reenact.Hosting;

Task<int> RunAsync() => ProgramShell.RunAsync((settings, stop) => CommandLine.RunAsync(args, settings, stop));

// Help and a remote job run little of the code that a video needs.
var makesVideo = args is ["make", ..]
    && !args.Any(word => word is "-h" or "-?" or "--help" || word.StartsWith("--server", StringComparison.Ordinal));
return await (makesVideo ? StartUpProfile.RunAsync("make", RunAsync) : RunAsync());
