namespace Reenact.Motion;

/// <param name="Aliases">Other words that ask for the same action.</param>
/// <param name="Travels">Whether it crosses the floor, or stays on the spot.</param>
internal sealed record ActionEntry(string Name, string Description, IReadOnlyList<string> Aliases, bool Travels = false);

/// <summary>The actions that a user can ask for. Reading it loads no model.</summary>
internal sealed record ActionCatalogue(IReadOnlyList<ActionEntry> Actions)
{
    /// <summary>What the shipped weights perform. A name, once here, stays.</summary>
    public static ActionCatalogue Shipped { get; } = new(
    [
        new("wave", "A friendly hello with one hand", ["waving", "hello", "hi", "greet"]),
        new("walk", "Walks towards the camera", ["walking", "stroll"], Travels: true),
        new("run", "Runs towards the camera", ["running", "jog", "jogging"], Travels: true),
        new("jump", "Jumps on the spot", ["jumping", "jumps"]),
        new("jumping-jacks", "Jumps with arms and legs swinging out and in", ["jumping-jack", "star-jumps", "star-jump"]),
        new("squat", "Deep knee bends", ["squats", "squatting"]),
        new("punch", "Throws punches", ["punches", "punching", "box", "boxing"]),
        new("dance", "A lively dance on the spot", ["dancing"]),
    ]);

    /// <returns>The action with exactly this name.</returns>
    public ActionEntry? Find(string name) => Actions.FirstOrDefault(action => action.Name == name);
}
