using Reenact.Hosting;
using Reenact.Rendering;

return await ProgramShell.ServeAsync(_ => new RenderingStage());
