namespace Reenact.Motion;

/// <param name="Aliases">Other words that ask for the same action.</param>
internal sealed record ActionEntry(string Name, string Description, IReadOnlyList<string> Aliases)
{
    /// <summary>Whether it crosses the floor, or stays on the spot.</summary>
    public bool Travels { get; init; }

    /// <summary>Whether both feet may leave the floor at once.</summary>
    public bool Leaps { get; init; }

    /// <summary>The corpus has no usable fingers, so a fist has to be asked for.</summary>
    public bool ClenchesFists { get; init; }

    /// <summary>For an action made of several moves: after how many windows a new one is drawn. 0 keeps to one.</summary>
    public int WindowsPerMove { get; init; }
}

/// <summary>The actions that a user can ask for. Reading it loads no model.</summary>
internal sealed record ActionCatalogue(IReadOnlyList<ActionEntry> Actions)
{
    /// <summary>What the shipped weights perform. A name, once here, stays.</summary>
    public static ActionCatalogue Shipped { get; } = new(
    [
        new("wave", "A friendly hello with one hand", ["waving", "hello", "hi", "greet"]),
        new("walk", "Walks towards the camera", ["walking", "stroll"]) { Travels = true },
        new("run", "Runs towards the camera", ["running", "jog", "jogging"])
        {
            Travels = true,
            Leaps = true,
            ClenchesFists = true,
        },
        new("jump", "Jumps on the spot", ["jumping", "jumps"]) { Leaps = true },
        new("jumping-jacks", "Jumps with arms and legs swinging out and in", ["jumping-jack", "star-jumps", "star-jump"])
        {
            Leaps = true,
        },
        new("squat", "Deep knee bends", ["squats", "squatting"]),
        new("punch", "Throws punches", ["punches", "punching", "box", "boxing"]) { ClenchesFists = true },
        new("dance", "A lively dance on the spot", ["dancing"]) { WindowsPerMove = 3 },
    ]);

    /// <returns>The action with exactly this name.</returns>
    public ActionEntry? Find(string name) => Actions.FirstOrDefault(action => action.Name == name);
}
