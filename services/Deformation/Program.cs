using Reenact.Deformation;
using Reenact.Hosting;

return await ProgramShell.ServeAsync(_ => new DeformationStage());
