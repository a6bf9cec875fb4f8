using Reenact.Body;

namespace Reenact.AssetBaker;

/// <summary>Makes the compact files that the product needs from the two registry packages.</summary>
internal static class Assets
{
    public static void Bake(MakeHumanPackage makeHuman, string posePackage, string folder)
    {
        Directory.CreateDirectory(folder);
        // Despite its name, this file is the detector's TFLite model and nothing else.
        Copy("pose_solution_packed_assets.data", "pose_detector.tflite");
        Copy("pose_landmark_heavy.tflite", "pose_landmarks.tflite");
        Write(BodyModel.AssetName, BodyModelBaker.Bake(makeHuman).Write);

        void Copy(string source, string name) =>
            Write(name, writer => writer.Write(File.ReadAllBytes(Path.Combine(posePackage, source))));

        void Write(string name, Action<BinaryWriter> write)
        {
            var path = Path.Combine(folder, name);
            using (var writer = new BinaryWriter(File.Create(path + ".part")))
                write(writer);
            File.Move(path + ".part", path, overwrite: true);
        }
    }
}
