using Reenact.AssetBaker;
using Reenact.SyntheticHumans;

switch (args)
{
    case ["bake", var makeHuman, var mediaPipe, var output]:
        Assets.Bake(new MakeHumanPackage(makeHuman), mediaPipe, output);
        return 0;
    case ["sample", var makeHuman, var output]:
        SampleHuman.Save(new MakeHumanPackage(makeHuman), output);
        return 0;
    default:
        Console.Error.WriteLine(
            "Usage: bake MAKEHUMAN_PACKAGE MEDIAPIPE_PACKAGE OUTPUT_FOLDER | sample MAKEHUMAN_PACKAGE OUTPUT.jpg");
        return 2;
}
