using System.ComponentModel;

namespace Reenact.Contracts;

/// <summary>Who is in a photo, and whether a video can be made of them.</summary>
internal sealed record PhotoFindings(
    [property: Description("The check's id, by which it is deleted")] string Id,
    [property: Description("Of the upright photo, in pixels")] int Width,
    int Height,
    [property: Description("A small upright JPEG of the photo, as a data URL")] string Preview,
    [property: Description("From left to right")] IReadOnlyList<FoundPerson> People,
    [property: Description("Among several people, the number of the largest who can be used; otherwise null")] int? Person,
    [property: Description("Why no video can be made from this photo; null if one can")] JobError? Error);

internal sealed record FoundPerson(
    [property: Description("What a job's person field takes")] int Number,
    PhotoArea Box,
    [property: Description("BlazePose's 33, each x and y as shares of the photo, and a visibility from 0 to 1")]
    IReadOnlyList<double[]> Landmarks,
    IReadOnlyList<string> Warnings,
    [property: Description("Why this person cannot be used; null if they can")] JobError? Error);

/// <summary>In shares of the photo's width and height, from its top left corner.</summary>
internal sealed record PhotoArea(double X, double Y, double Width, double Height);
