using Reenact.Contracts;
using Reenact.Perception;

namespace Reenact.Reconstruction;

/// <summary>Picks one person from a photo that may show several.</summary>
internal static class PersonChoice
{
    // The cosine of a turn of about 45 degrees.
    private const float Frontal = 0.7f;

    // Someone who faces the camera is preferred to someone up to this many times larger who does not.
    private const float FrontalPreference = 1.7f;

    // Two detections whose landmarks differ by less than this share of a crop are one person.
    private const float SamePersonDistance = 0.08f;

    /// <summary>The most prominent person is used unless another is asked for.</summary>
    public static float Prominence(PersonDetection person) =>
        person.NextCrop.Side * (person.Frontality > Frontal ? FrontalPreference : 1);

    /// <param name="wanted">Counted from the left, from 1.</param>
    public static (PersonDetection Person, List<PersonDetection> Neighbours) Choose(
        PoseEstimator estimator, UprightPhoto upright, int? wanted, List<string> warnings, CancellationToken cancel)
    {
        var photo = upright.Photo;
        if (wanted is not { } number)
        {
            var largest = upright.Person ?? throw Suitability.NoPerson(photo);
            var others = largest.Frontality > Frontal || upright.People == 0 ? [] : estimator.FindAll(photo.Picture, cancel);
            // The search finds the largest again, a little larger or smaller.
            var chosen = others.Find(other => other.Frontality > Frontal && other == others.MaxBy(Prominence)
                && other.Disagreement(largest) > SamePersonDistance && Prominence(other) > Prominence(largest)) ?? largest;
            if (upright.People > 1 || chosen != largest)
                warnings.Add(
                    "The photo shows several people, and the largest who faces the camera was used. "
                    + "Choose with --person, from the left.");
            return (chosen, upright.People > 1 ? estimator.Neighbours(photo.Picture, chosen) : []);
        }

        var people = estimator.FindAll(photo.Picture, cancel);
        var picked = people.Count == 0 ? throw Suitability.NoPerson(photo)
            : people.ElementAtOrDefault(number - 1) ?? throw new BadInputException(
                ErrorCodes.InvalidOption,
                $"--person {number} was asked for, but only {people.Count} {(people.Count == 1 ? "person was" : "people were")} "
                + $"found in {photo.Name}; count from 1 at the left.");
        return (picked, people.FindAll(other =>
            other != picked && other.NextCrop.Side > PoseEstimator.NeighbourSize * picked.NextCrop.Side));
    }
}
