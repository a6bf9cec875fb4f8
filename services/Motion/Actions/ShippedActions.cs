namespace Reenact.Motion;

/// <summary>What the shipped weights perform, grouped by action model. A name or an alias, once here, stays.</summary>
internal static class ShippedActions
{
    public const string BasicModel = "basic";

    private const string Greetings = "greetings", Reactions = "reactions", Presenting = "presenting", Dance = "dance";
    private const string Exercise = "exercise", Sport = "sport", Walking = "walking";

    public static IReadOnlyList<ActionEntry> All { get; } =
    [
        .. InModel(
            BasicModel,
            new("wave", Greetings, "A friendly hello with one hand", "waving hello hi greet goodbye bye"),
            new("walk", Walking, "Walks towards the camera", "walking stroll") { Travels = true },
            new("run", Walking, "Runs towards the camera", "running jog jogging")
                { Travels = true, Leaps = true, ClenchesFists = true },
            new("jump", Exercise, "Jumps on the spot", "jumping jumps") { Leaps = true },
            new("jumping-jacks", Exercise, "Jumps with arms and legs swinging out and in", "jumping-jack star-jumps star-jump")
                { Leaps = true },
            new("squat", Exercise, "Deep knee bends", "squats squatting"),
            new("punch", Sport, "Throws punches", "punches punching box boxing") { ClenchesFists = true },
            new("dance", Dance, "A lively dance on the spot", "dancing") { WindowsPerMove = 3, Slides = true }),
        .. InModel(
            "gestures",
            new(
                "wave-both-arms", Greetings, "Waves with both arms, as if from far off",
                "wave-both-hands wave-with-both-arms big-wave"),
            new("bow", Greetings, "Bows from the waist", "bowing take-a-bow thank-you") { HasStart = true, MovesHead = true },
            new("clap", Reactions, "Claps hands", "clapping applaud applause clap-hands") { Tempo = 1.08f },
            new("cheer", Reactions, "Punches the air in triumph", "cheering celebrate hooray victory")
                { Leaps = true, Tempo = 1.08f, ClenchesFists = true },
            new("shrug", Reactions, "Lifts the shoulders, with the palms up", "shrugging dont-know") { HasStart = true },
            new("scratch-head", Reactions, "Scratches the head, puzzled", "head-scratch scratch-your-head confused puzzled")
                { HasStart = true }),
        .. InModel(
            "speaking",
            new("point", Presenting, "Points at something to one side", "pointing") { HasStart = true, MovesHead = true },
            new("present", Presenting, "Shows something beside them with an open hand", "presenting presentation show"),
            new("talk", Presenting, "Talks with the hands", "talking speak speaking explain chat") { Tempo = 1.2f },
            new("idle", Presenting, "Stands at ease", "stand standing stand-still wait") { Tempo = 0.9f },
            new("chicken-dance", Dance, "Flaps, wiggles and claps", "chicken birdie-dance") { Tempo = 1.12f },
            new("macarena", Dance, "Arms out, to the head, to the hips, and a sway", "macarena-dance")
                { HasStart = true, Tempo = 1.12f }),
        .. InModel(
            "exercise",
            new("indian-dance", Dance, "Stamps and lifts the knees, with the arms held out", "bharatanatyam") { Leaps = true },
            new("arm-circles", Exercise, "Circles both arms", "arm-circle circle-arms"),
            new("knee-lift", Exercise, "Lifts each knee to the other elbow", "knee-lifts knee-raises high-knees"),
            new("jog-in-place", Exercise, "Jogs on the spot", "run-in-place jog-on-the-spot run-on-the-spot")
                { Leaps = true, ClenchesFists = true },
            new("toe-touch", Exercise, "Reaches up, then down to the toes", "toe-touches touch-toes touch-your-toes")
                { HasStart = true, MovesHead = true },
            new("side-twist", Exercise, "Twists the trunk from side to side", "side-twists torso-twist"),
            new("stretch", Exercise, "Stretches both arms up and out", "stretching") { HasStart = true, Tempo = 1.08f }),
        .. InModel(
            "sport",
            new("kick", Sport, "High kicks", "kicks kicking karate-kick") { HasStart = true, ClenchesFists = true },
            new("throw", Sport, "Throws overarm", "throwing throw-a-ball pitch") { HasStart = true },
            new("golf-swing", Sport, "Swings a golf club", "golf golfing play-golf")
                { HasStart = true, MovesHead = true, ClenchesFists = true },
            new("basketball-shot", Sport, "Shoots at the hoop, standing or in a jump", "basketball jump-shot shoot-hoops")
                { HasStart = true, Leaps = true },
            new("march", Walking, "Marches with high knees", "marching") { Travels = true, ClenchesFists = true },
            new("sneak", Walking, "Creeps along in a crouch", "sneaking creep tiptoe") { Travels = true },
            new("zombie-walk", Walking, "Lurches on with the arms held out", "zombie walk-like-a-zombie") { Travels = true },
            new("walk-backwards", Walking, "Backs away from the camera", "walk-backward walking-backwards back-away")
                { Travels = true }),
    ];

    private static IEnumerable<ActionEntry> InModel(string name, params ActionEntry[] actions) =>
        actions.Select(action => action with { Pack = name });
}
