#nullable enable
using System.IO;
using System.Linq;
using Microsoft.Build.Framework;

/// <summary>
/// TorchSharp hands libtorch the handles of objects that optimised code no longer counts as alive, so a collection on another
/// thread can free a scalar in the middle of a call. This marks our copy of the assembly as one that the JIT must not optimise,
/// which keeps every argument alive until its method returns. The arithmetic is all in libtorch, and loses nothing.
/// </summary>
public sealed class KeepTorchSharpArgumentsAlive : Microsoft.Build.Utilities.Task
{
    // The blob of [assembly: Debuggable(modes)]: its length, the prolog, the modes, and no named arguments.
    private static readonly byte[] Optimised = { 8, 1, 0, 0x02, 0x00, 0, 0, 0, 0 };
    private static readonly byte[] Unoptimised = { 8, 1, 0, 0x03, 0x01, 0, 0, 0, 0 };

    [Required]
    public string Assembly { get; set; } = "";

    public override bool Execute()
    {
        var bytes = File.ReadAllBytes(Assembly);
        if (Find(bytes, Unoptimised).Length > 0)
            return true;
        var places = Find(bytes, Optimised);
        if (places.Length != 1)
        {
            Log.LogError($"{Assembly} does not have the Debuggable attribute that this build expects.");
            return false;
        }

        Unoptimised.CopyTo(bytes, places[0]);
        // A new file, as the old one may be a link into NuGet's cache. With the old time, the next build does not copy it again.
        File.WriteAllBytes(Assembly + ".part", bytes);
        File.SetLastWriteTimeUtc(Assembly + ".part", File.GetLastWriteTimeUtc(Assembly));
        File.Delete(Assembly);
        File.Move(Assembly + ".part", Assembly);
        return true;
    }

    private static int[] Find(byte[] bytes, byte[] wanted) => Enumerable.Range(0, bytes.Length - wanted.Length)
        .Where(at => bytes[at] == wanted[0] && wanted.Select((_, offset) => bytes[at + offset]).SequenceEqual(wanted))
        .ToArray();
}
