using Reenact.Body;

namespace Reenact.Motion;

/// <param name="Group">Where a gallery shows it.</param>
/// <param name="OtherWords">Other names that ask for the same action, parted by spaces.</param>
internal sealed record ActionEntry(string Name, string Group, string Description, string OtherWords)
{
    private const float TravellingSpeed = 0.3f, AirborneMetres = 0.08f;

    // Clips shorter than this are taken to show a one-off action once.
    private const int LongestOneOffFrames = 4 * MotionClip.FramesPerSecond;

    public IReadOnlyList<string> Aliases => OtherWords.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>The action model that performs it: the name of a shipped one, or the path of a studio's own.</summary>
    public string Pack { get; init; } = "";

    /// <summary>Whether it crosses the floor, or stays on the spot.</summary>
    public bool Travels { get; init; }

    /// <summary>Whether both feet may leave the floor at once.</summary>
    public bool Leaps { get; init; }

    /// <summary>Whether the feet slide or spin by its nature.</summary>
    public bool Slides { get; init; }

    /// <summary>The corpus has no usable fingers, so a fist has to be asked for.</summary>
    public bool ClenchesFists { get; init; }

    /// <summary>Whether the head's own movement is part of it. Otherwise the head is kept up and to the front.</summary>
    public bool MovesHead { get; init; }

    /// <summary>Whether it has a beginning, as a bow has. Its exemplars are then kept whole, and a clip opens there.</summary>
    public bool HasStart { get; init; }

    /// <summary>Makes up for the small, quick movement that the model smooths away.</summary>
    public float Tempo { get; init; } = 1;

    /// <summary>For an action made of several moves: after how many windows a new one is drawn. 0 keeps to one.</summary>
    public int WindowsPerMove { get; init; }

    /// <summary>Describes a studio's own action from its clips.</summary>
    public static ActionEntry FromClips(string name, IReadOnlyList<Pose[]> clips)
    {
        static float Metres(Pose[] clip) => ((clip[^1].Root - clip[0].Root) with { Y = 0 }).Length();
        var travels = clips.Average(clip => Metres(clip) * MotionClip.FramesPerSecond / clip.Length) > TravellingSpeed;
        return new(name, "custom", "A studio's own action", "")
        {
            Travels = travels,
            Leaps = clips.SelectMany(clip => clip).Any(pose => StandardBody.Skeleton.Clearance(pose) > AirborneMetres),
            MovesHead = true,
            HasStart = !travels && clips.Max(clip => clip.Length) <= LongestOneOffFrames,
        };
    }
}
