using Reenact.Contracts;
using Reenact.Gateway;

namespace Reenact.Cli;

/// <summary>A command's input files, which none of its outputs may replace.</summary>
internal sealed class KeptFiles
{
    private readonly Dictionary<string, string> _roles = [];

    public KeptFiles(IReadOnlyDictionary<string, InputFile> files, string? photo = null)
    {
        if (photo is not null)
            _roles[RealPath.Of(photo)] = "the photo";
        foreach (var (field, file) in files)
            _roles[RealPath.Of(file.Name)] = $"the file of --{field}";
    }

    /// <inheritdoc cref="OutputFile.Check"/>
    public OutputFile CheckOutput(string path)
    {
        var file = OutputFile.Check(path);
        return _roles.TryGetValue(file.FullPath, out var input)
            ? throw new BadInputException(
                ErrorCodes.UnwritableOutput, $"The output {path} would replace {input}; choose another name.")
            : file;
    }
}
