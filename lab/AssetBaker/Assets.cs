using Reenact.Body;
using Reenact.SyntheticHumans;

namespace Reenact.AssetBaker;

/// <summary>Makes the compact files that the product needs from the two registry packages.</summary>
internal static class Assets
{
    public static void Bake(MakeHumanPackage makeHuman, string mediaPipe, string folder)
    {
        Directory.CreateDirectory(folder);
        Copy("pose_landmark_heavy.tflite", .., "pose_landmarks.tflite");
        // The package is pinned, and its loader script lists these ranges.
        const string Packed = "holistic_solution_packed_assets.data";
        Copy(Packed, 13_915_467..16_877_755, "pose_detector.tflite");
        Copy(Packed, 248_408..1_490_304, "face_landmarks.tflite");
        Copy(Packed, 229_032..248_408, "face_mesh.pb");
        Write(BodyModel.AssetName, BodyModelBaker.Bake(makeHuman).Write);

        void Copy(string source, Range bytes, string name) =>
            Write(name, writer => writer.Write(File.ReadAllBytes(Path.Combine(mediaPipe, source))[bytes]));

        void Write(string name, Action<BinaryWriter> write)
        {
            var path = Path.Combine(folder, name);
            using (var writer = new BinaryWriter(File.Create(path + ".part")))
                write(writer);
            File.Move(path + ".part", path, overwrite: true);
        }
    }
}
