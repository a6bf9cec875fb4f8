using Reenact.Gateway;
using Reenact.Hosting;

return await ProgramShell.ServeAsync(_ => new GatewayStage());
