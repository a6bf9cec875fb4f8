using Reenact.Reconstruction;
using Reenact.StepPictures;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Processing;

// Draws the manual's picture of each reconstruction step.
const int Height = 420;
if (args is not [var photo, var folder])
{
    Console.Error.WriteLine("Usage: PHOTO OUTPUT_FOLDER");
    return 2;
}

var (fit, avatar) = new AvatarBuilder().Reconstruct(AvatarBuilder.Decode(File.ReadAllBytes(photo), photo), default);
foreach (var (name, picture) in new Steps(fit, avatar).Draw())
{
    using var image = picture.AsImage();
    using var small = image.Clone(copy => copy.Resize(0, Height));
    small.SaveAsJpeg(Path.Combine(folder, $"{name}.jpg"), new() { Quality = 85 });
}

return 0;
