using System.Runtime.CompilerServices;

namespace Reenact.Graphics;

internal static class Easing
{
    /// <summary>
    /// Smoothstep: 0 at <paramref name="from"/>, 1 at <paramref name="to"/>, and a cubic between. Either may be the larger.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float SmoothStep(float from, float to, float value)
    {
        var t = Math.Clamp((value - from) / (to - from), 0, 1);
        return t * t * (3 - 2 * t);
    }
}
