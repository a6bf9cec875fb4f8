using Reenact.Hosting;
using Reenact.Rendering;

return await ProgramShell.ServeAsync(args, _ => new RenderingStage());
