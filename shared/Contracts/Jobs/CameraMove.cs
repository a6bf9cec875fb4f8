namespace Reenact.Contracts;

internal enum CameraMove
{
    /// <summary>Stands still, wide enough for the whole action.</summary>
    Fixed,

    /// <summary>Travels with the person.</summary>
    Follow,

    /// <summary>Travels with the person, and goes once round them.</summary>
    Orbit,
}
