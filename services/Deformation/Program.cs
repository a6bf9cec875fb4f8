using Reenact.Deformation;
using Reenact.Hosting;

return await ProgramShell.ServeAsync(args, _ => new DeformationStage());
