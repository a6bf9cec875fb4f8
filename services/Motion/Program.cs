using Reenact.Hosting;
using Reenact.Motion;

return await ProgramShell.ServeAsync(_ => new MotionStage());
