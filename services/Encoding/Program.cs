using Reenact.Encoding;
using Reenact.Hosting;

return await ProgramShell.ServeAsync(args, _ => new EncodingStage());
