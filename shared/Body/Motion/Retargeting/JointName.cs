using System.Text.RegularExpressions;

namespace Reenact.Body;

/// <summary>What a joint's name hints at, whatever its prefix, letter case and separators.</summary>
internal sealed partial class JointName(string name)
{
    private readonly string _bare = name[(name.LastIndexOfAny([':', '|']) + 1)..].ToLowerInvariant();

    /// <summary>1 for left, -1 for right, and 0 if it doesn't say.</summary>
    public int Side => Left().IsMatch(_bare) ? 1 : Right().IsMatch(_bare) ? -1 : 0;

    /// <summary>Whether it is a control, a prop or a dangling part, rather than a bone of the body.</summary>
    public bool IsAccessory => Accessory().IsMatch(_bare);

    public bool IsKneeOrElbow => Middle().IsMatch(_bare) && !Helper().IsMatch(_bare);

    public bool IsAnkleOrWrist => End().IsMatch(_bare) && !Helper().IsMatch(_bare);

    public bool IsHead => _bare.Contains("head", StringComparison.Ordinal) && !Helper().IsMatch(_bare);

    public bool IsDigit => Digit().IsMatch(_bare);

    [GeneratedRegex("left|(^|[^a-z])l($|[^a-z])|^l(thigh|hip|shin|foot|upleg|femur|knee|buttock|leg)")]
    private static partial Regex Left();

    [GeneratedRegex("right|(^|[^a-z])r($|[^a-z])|^r(thigh|hip|shin|foot|upleg|femur|knee|buttock|leg)")]
    private static partial Regex Right();

    [GeneratedRegex(@"(^|[^a-z])ik|ik($|[^a-z])|pole|target|prop|weapon|sword|tail|skirt|hair|cape|cloth|wing|camera|footsteps")]
    private static partial Regex Accessory();

    [GeneratedRegex("knee|shin|calf|tibia|low(er)?_?(leg|arm)|(left|right)_?leg|elbow|fore_?arm|radius")]
    private static partial Regex Middle();

    [GeneratedRegex("ankle|foot|wrist|hand")]
    private static partial Regex End();

    [GeneratedRegex("twist|roll|top|end$|nub|thumb|index|middle|ring|pinky")]
    private static partial Regex Helper();

    [GeneratedRegex("thumb|index|ring|pinky|little")]
    private static partial Regex Digit();
}
