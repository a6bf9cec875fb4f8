namespace Reenact.Motion;

/// <param name="Codes">[keys, code], flattened: one for the window at each key of a looped take.</param>
/// <param name="Heading">Which way the take faces on average, in radians.</param>
internal sealed record CodedExemplar(string Action, int Keys, float Heading, float[] Codes);
