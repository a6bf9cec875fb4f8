using System.Runtime.Intrinsics;
using Reenact.Contracts;

namespace Reenact.Graphics;

/// <summary>
/// The stored form of a chunk's posed meshes. A coordinate is quantised to 16 bits across its frame's bounding box, which for a
/// person is a step of 0.03 mm: a small fraction of a pixel at the largest size.
/// </summary>
internal static class MeshChunk
{
    private const string FormatName = "meshes";
    private const int FormatVersion = 2;

    public static void Write(BinaryWriter writer, int count, IEnumerable<PosedFrame> frames)
    {
        writer.WriteHeader(FormatName, FormatVersion);
        writer.Write(count);
        foreach (var frame in frames)
            WriteFrame(writer, frame);
    }

    /// <summary>Reads each frame as it is asked for.</summary>
    public static IEnumerable<PosedFrame> Read(BinaryReader reader)
    {
        var version = reader.ReadHeader(FormatName, FormatVersion);
        for (var remaining = reader.ReadCount(1); remaining > 0; remaining--)
            yield return ReadFrame(reader) with { ResidualWeight = version == 1 ? 0 : reader.ReadSingle() };
    }

    private static void WriteFrame(BinaryWriter writer, PosedFrame frame)
    {
        var (low, high) = BoundingBox.Of(frame.Vertices);
        if (!Vector3.AllWhereAllBitsSet(Vector3.IsFinite(high - low)))
            throw new ArgumentException("A posed mesh is empty, or has a vertex that is not a number.", nameof(frame));

        // A flat mesh still needs a step to divide by.
        const float leastExtentMetres = 1e-3f;
        var step = Vector3.Max(high - low, new(leastExtentMetres)) / ushort.MaxValue;
        var points = new GridPoint[frame.Vertices.Length];
        for (var vertex = 0; vertex < points.Length; vertex++)
        {
            var steps = Vector128.ConvertToInt32Native(Vector3.Round((frame.Vertices[vertex] - low) / step).AsVector128());
            points[vertex] = new((ushort)steps[0], (ushort)steps[1], (ushort)steps[2]);
        }

        writer.WriteValue(frame.Camera);
        writer.WriteValue(low);
        writer.WriteValue(step);
        writer.WriteArray<GridPoint>(points);
        writer.Write(frame.ResidualWeight);
    }

    private static PosedFrame ReadFrame(BinaryReader reader)
    {
        var (camera, low, step) = (reader.ReadValue<Camera>(), reader.ReadValue<Vector3>(), reader.ReadValue<Vector3>());
        var points = reader.ReadArray<GridPoint>();
        var vertices = new Vector3[points.Length];
        for (var vertex = 0; vertex < points.Length; vertex++)
            vertices[vertex] = low + step * new Vector3(points[vertex].X, points[vertex].Y, points[vertex].Z);
        return new(vertices, camera);
    }

    private readonly record struct GridPoint(ushort X, ushort Y, ushort Z);
}
