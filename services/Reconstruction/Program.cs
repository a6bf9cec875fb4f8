using Reenact.Hosting;
using Reenact.Reconstruction;

return await ProgramShell.ServeAsync(store => new ReconstructionStage(new(store)));
