using Reenact.Gateway;
using Reenact.Hosting;

return await ProgramShell.ServeAsync(args, _ => new GatewayStage());
