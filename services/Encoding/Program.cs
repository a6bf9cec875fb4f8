using Reenact.Encoding;
using Reenact.Hosting;

return await ProgramShell.ServeAsync(_ => new EncodingStage());
