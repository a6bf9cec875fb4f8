using Reenact.Cli;
using Reenact.Hosting;

return await ProgramShell.RunAsync((settings, stop) => CommandLine.RunAsync(args, settings, stop));
