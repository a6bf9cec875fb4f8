using System.CommandLine;
using Reenact.Gateway;
using Reenact.Hosting;
using Reenact.Motion;

namespace Reenact.Cli;

internal static class ServeCommand
{
    public static Command Create(Settings settings)
    {
        var urls = CommandLine.Text("--urls", "URL", $"Where to listen [default: {GatewayServer.UsualUrl}]");
        var command = new Command("serve", "Run the studio and the API, and the stages unless REENACT_BROKER is set") { urls };
        command.SetAction((parsed, stop) => GatewayServer.RunAsync(
            settings, ListenUrls.Parse(parsed.GetValue(urls)), settings.Broker is null ? EmbeddedPipeline.Workers : _ => [],
            MotionStage.Catalogue, stop));
        return command;
    }
}
