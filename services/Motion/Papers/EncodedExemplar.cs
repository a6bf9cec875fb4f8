namespace Reenact.Motion;

/// <param name="Latents">[keyframes, latent], flattened: one for the window at each keyframe of a looped exemplar.</param>
/// <param name="Heading">Which way the exemplar faces on average, in radians.</param>
internal sealed record EncodedExemplar(string Action, int Keyframes, float Heading, float[] Latents);
