using Reenact.Gateway;
using Reenact.Hosting;

return await ProgramShell.RunAsync(
    (settings, stop) => GatewayServer.RunAsync(settings, ListenUrls.From(args), _ => [], firstCatalogue: null, stop));
