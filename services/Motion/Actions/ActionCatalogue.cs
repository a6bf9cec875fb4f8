using Reenact.Contracts;

namespace Reenact.Motion;

/// <summary>The actions that a user can ask for, and where the weights are. Reading it loads no model.</summary>
internal sealed record ActionCatalogue(IReadOnlyList<ActionEntry> Actions)
{
    public const string Setting = "REENACT_MOTION";

    public static ActionCatalogue Shipped { get; } = new(ShippedActions.All);

    private static readonly Lazy<ActionCatalogue> WithSetting = new(() => Shipped.With(SettingPaths, ErrorCodes.InvalidSetting));

    public static string[] SettingPaths => (Environment.GetEnvironmentVariable(Setting) ?? "")
        .Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    /// <summary>The shipped actions, and those in the files that <see cref="Setting"/> names.</summary>
    public static ActionCatalogue Installed => WithSetting.Value;

    /// <summary>The path of each paper's model that replaces the shipped one, and the actions that it has latents for.</summary>
    private Dictionary<MotionModelKind, (string Path, string[] Actions)> OwnModels { get; init; } = [];

    /// <summary>A label as an action's name: lower case, with dashes between its words.</summary>
    public static string NameFor(string label) => Words.In(label) is { Length: > 0 } words
        ? string.Join('-', words)
        : throw new BadInputException(
            ErrorCodes.InvalidMotion, $"{label.Quoted()} cannot name an action; use letters or digits.");

    /// <returns>The action with exactly this name.</returns>
    public ActionEntry? Find(string name) => Actions.FirstOrDefault(action => action.Name == name);

    /// <summary>Adds files that `reenact train` wrote. An action or a model in one replaces that of the same name.</summary>
    public ActionCatalogue With(IEnumerable<string> paths, string errorCode = ErrorCodes.InvalidOption)
    {
        var catalogue = this;
        foreach (var path in paths)
        {
            try
            {
                catalogue = catalogue.WithFile(path);
            }
            catch (Exception fault) when (fault is IOException or InvalidDataException or UnauthorizedAccessException
                or ArgumentException or FormatException)
            {
                throw new BadInputException(
                    errorCode, $"{path} cannot be read as motion weights; name a file that `reenact train` wrote.");
            }
        }

        return catalogue;
    }

    public IReadOnlyList<CatalogueEntry> Entries() =>
    [
        .. Actions.Select(action => new CatalogueEntry(action.Name, action.Description, action.Aliases)
        {
            Group = action.Group,
            Models = [.. Enum.GetValues<MotionModelKind>().Where(kind => OwnModels.TryGetValue(kind, out var own)
                ? own.Actions.Contains(action.Name)
                : Shipped.Find(action.Name)?.Pack == ShippedActions.BasicModel).Select(kind => kind.Word())],
        }),
    ];

    public BinaryReader Open(MotionModelKind kind) => Open(OwnModels.TryGetValue(kind, out var own) ? own.Path : kind.Word());

    /// <param name="weights">A shipped name, or a full path.</param>
    public static BinaryReader Open(string weights) => new(Path.IsPathRooted(weights)
        ? File.OpenRead(weights)
        : typeof(ActionCatalogue).Assembly.GetManifestResourceStream($"{weights}.weights")!);

    private ActionCatalogue WithFile(string path)
    {
        using var reader = new BinaryReader(File.OpenRead(path));
        var fullPath = Path.GetFullPath(path);
        if (PaperWeights.TryReadRepertoire(reader) is var (kind, repertoire))
        {
            var models = OwnModels.ToDictionary();
            models[kind] = (fullPath, [.. repertoire.Select(exemplar => exemplar.Action)]);
            return this with { OwnModels = models };
        }

        // The words that asked for an action go on asking for the one that replaces it.
        var own = ActionModel.ReadActions(reader)
            .Select(action => action with { Pack = fullPath, OtherWords = (Find(action.Name) ?? action).OtherWords }).ToList();
        return this with { Actions = [.. Actions.ExceptBy(own.Select(action => action.Name), action => action.Name), .. own] };
    }
}
