namespace Reenact.Graphics;

/// <summary>The part of a frame that the person and their shadow cover. It lies wholly inside the frame.</summary>
/// <param name="Picture">Colours are premultiplied by alpha, in sRGB. It is 0 by 0 when nothing is in view.</param>
internal sealed record Layer(int Left, int Top, Picture Picture);
