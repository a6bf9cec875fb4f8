namespace Reenact.Graphics;

/// <param name="Name">What messages call the file.</param>
/// <param name="FullWidth">The upright photo's width before any scaling down.</param>
internal sealed record Photo(string Name, Picture Picture, int FullWidth, int FullHeight)
{
    /// <param name="quarterTurns">Clockwise, from 0 to 3.</param>
    public Photo Turned(int quarterTurns) => quarterTurns % 2 == 0
        ? this with { Picture = Picture.Turned(quarterTurns) }
        : new(Name, Picture.Turned(quarterTurns), FullHeight, FullWidth);
}
