using Reenact.Hosting;
using Reenact.Motion;

return await ProgramShell.ServeAsync(args, _ => new MotionStage());
