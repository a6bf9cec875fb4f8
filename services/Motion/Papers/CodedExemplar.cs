namespace Reenact.Motion;

/// <param name="Codes">[keyframes, latent], flattened: one for the window at each keyframe of a looped exemplar.</param>
/// <param name="Heading">Which way the exemplar faces on average, in radians.</param>
internal sealed record CodedExemplar(string Action, int Keys, float Heading, float[] Codes);
