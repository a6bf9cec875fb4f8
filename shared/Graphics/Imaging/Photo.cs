namespace Reenact.Graphics;

/// <param name="Name">What messages call the file.</param>
/// <param name="FullWidth">The upright photo's width before any scaling down.</param>
internal sealed record Photo(string Name, Picture Picture, int FullWidth, int FullHeight);
