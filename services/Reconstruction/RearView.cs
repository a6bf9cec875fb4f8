using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>A second photo, from behind, with the first one's body fitted to it.</summary>
internal sealed record RearView(ParsedPhoto Parsed, BodyState Body, Camera Camera, Hairstyle Hair)
{
    public static RearView Fit(ParsedPhoto back, FittedModel model, float[] shape, Hem? hem, SkinTone skin, HairLength? toldHair)
    {
        // The cosine of the body's turn from the camera, beyond which it shows more of its front than of its back.
        const float Frontal = 0.2f;
        var fitter = new BodyFitter(model, back.Crop) { KnownShape = shape };
        var body = fitter.FitSilhouette(fitter.FitLandmarks(), back.Matte, hem);
        new Legwear(back, body, fitter.Camera).Relabel(hem);
        return body.Forward.Z < Frontal
            ? new(back, body, fitter.Camera, Hairstyle.Of(back, skin, body, model.Model, fitter.Camera, toldHair))
            : throw new BadInputException(
                ErrorCodes.PersonUnusable,
                $"{back.Crop.Photo.Name} shows the person from the front; give --back a photo taken from behind them.");
    }

    /// <param name="front">Its exposure is matched, by comparing the clothes' mean luma in the two photos.</param>
    public TextureProjection Onto(ClothedMesh mesh, ParsedPhoto front)
    {
        // A larger ratio comes from different cloth, and not from a different exposure.
        const float MaxGain = 1.2f;

        // Added to both lumas, in 8-bit levels, so that dark clothes give a steady ratio.
        const float LumaOffset = 10;
        static Vector3 MeanClothColour(ParsedPhoto parsed) => parsed.Labels.Where(label => label.IsCloth())
            .Select(pixel => new Vector4(parsed.Crop.Colours.At(pixel), 1)).Aggregate(Vector4.One, Vector4.Add) is var sum
            ? sum.AsVector3() / sum.W
            : default;
        var gain = (Colours.Luma(MeanClothColour(front)) + LumaOffset) / (Colours.Luma(MeanClothColour(Parsed)) + LumaOffset);
        return new(Parsed, mesh, Body.Pose, NonRigidRegistration.Of(mesh, Body, Camera, Parsed with { Face = null }), Camera)
        {
            Gain = Math.Clamp(gain, 1 / MaxGain, MaxGain),
        };
    }
}
