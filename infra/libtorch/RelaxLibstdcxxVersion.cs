#nullable enable
using System;
using System.Collections.Generic;
using System.IO;
using System.Text;
using Microsoft.Build.Framework;

/// <summary>
/// Writes a copy of TorchSharp's binding that loads on Debian 12. The original asks for GLIBCXX_3.4.32, for one symbol
/// that it never calls, and Debian 12 has 3.4.30; the copy asks for the base version instead.
/// </summary>
public sealed class RelaxLibstdcxxVersion : Microsoft.Build.Utilities.Task
{
    private const uint VersionNeedsSection = 0x6ffffffe;

    [Required]
    public string Source { get; set; } = "";

    [Required]
    public string Destination { get; set; } = "";

    public override bool Execute()
    {
        var elf = File.ReadAllBytes(Source);
        var needs = NeededVersions(elf);
        if (needs.TryGetValue("GLIBCXX_3.4.32", out var tooNew))
        {
            // An Elf64_Vernaux has its hash at 0 and its name's offset at 8.
            Array.Copy(elf, needs["GLIBCXX_3.4"], elf, tooNew, 4);
            Array.Copy(elf, needs["GLIBCXX_3.4"] + 8, elf, tooNew + 8, 4);
        }

        File.WriteAllBytes(Destination + ".part", elf);
        File.Delete(Destination);
        File.Move(Destination + ".part", Destination);
        return true;
    }

    /// <summary>The file offset of each entry of .gnu.version_r, by the version's name.</summary>
    private static Dictionary<string, int> NeededVersions(byte[] elf)
    {
        int Word(int at) => BitConverter.ToInt32(elf, at);
        int Half(int at) => BitConverter.ToUInt16(elf, at);
        int Header(int section) => Word(0x28) + section * Half(0x3a);

        var entries = new Dictionary<string, int>();
        for (var section = 0; section < Half(0x3c); section++)
        {
            var header = Header(section);
            if ((uint)Word(header + 4) != VersionNeedsSection)
                continue;
            var names = Word(Header(Word(header + 0x28)) + 0x18);
            var library = Word(header + 0x18);
            for (var libraries = Word(header + 0x2c); libraries > 0; libraries--, library += Word(library + 12))
            {
                var entry = library + Word(library + 8);
                for (var versions = Half(library + 2); versions > 0; versions--, entry += Word(entry + 12))
                {
                    var name = names + Word(entry + 8);
                    entries[Encoding.ASCII.GetString(elf, name, Array.IndexOf(elf, (byte)0, name) - name)] = entry;
                }
            }
        }

        return entries;
    }
}
