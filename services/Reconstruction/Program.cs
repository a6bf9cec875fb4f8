using Reenact.Hosting;
using Reenact.Reconstruction;

return await ProgramShell.ServeAsync(args, store => new ReconstructionStage(new(store)));
