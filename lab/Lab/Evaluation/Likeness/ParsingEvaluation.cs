using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Reconstruction;

namespace Reenact.Lab;

/// <summary>Measures human parsing against labelled photos, mostly as intersection over union (IoU).</summary>
internal static class ParsingEvaluation
{
    private const int Count = ParserNetwork.Labels;

    /// <returns>Two Markdown tables.</returns>
    public static string Run(ParsingSet set, string split, CancellationToken cancel)
    {
        var builder = new AvatarBuilder();
        var scores = Array.ConvertAll(set.Photos(split), path => Score.Of(builder, set, path, cancel));
        long Pixels(Func<Label, Label, bool> wanted) => scores.Sum(score => score.Pixels(wanted));
        var ious = Enum.GetValues<Label>().Where(label => Pixels((truth, _) => truth == label) > 0).ToDictionary(
            label => label,
            label => (float)Pixels((truth, ours) => truth == label && ours == label)
                / Pixels((truth, ours) => truth == label || ours == label));
        string Right(Func<Score, bool?> outcome) =>
            $"{scores.Count(score => outcome(score) == true)} of {scores.Count(score => outcome(score) is not null)}";
        var taken = (float)Pixels((truth, ours) => truth == Label.Carried && IsPerson(ours))
            / Math.Max(Pixels((truth, _) => truth == Label.Carried), 1);
        return MarkdownTable.Markdown(
            ["Measure", $"On {scores.Length} photos"],
            [
                ["IoU of the person without what they carry", $"{scores.Average(score => score.MatteIou):0.000}"],
                ["Carried pixels taken for the person", $"{100 * taken:0.0}%"],
                ["Mean IoU of the labels", $"{ious.Values.Average():0.000}"],
                ["Skirt or trousers right", Right(score => score.GarmentRight)],
                ["An open jacket's back has its colour", Right(score => score.BackRight)],
                ["Faces the same way in black and white", Right(score => score.FacesAlike)],
            ]) + "\n\n" + MarkdownTable.Markdown(
            ["Label", "IoU"], [.. ious.Select(pair => (string[])[$"{pair.Key}", $"{pair.Value:0.00}"])]);
    }

    private static bool IsPerson(Label label) => label is not (Label.Scene or Label.Carried);

    /// <param name="Confusion">The confusion matrix, [truth, ours], in pixels.</param>
    private sealed record Score(int[,] Confusion, bool? GarmentRight, bool? BackRight, bool FacesAlike)
    {
        public float MatteIou => (float)Pixels((truth, ours) => IsPerson(truth) && IsPerson(ours))
            / Pixels((truth, ours) => IsPerson(truth) || IsPerson(ours));

        public static Score Of(AvatarBuilder builder, ParsingSet set, string path, CancellationToken cancel)
        {
            var photo = LandmarkEvaluation.Read(path);
            var (fit, _) = builder.Reconstruct(photo, cancel);
            var (crop, truth) = (fit.Crop, set.Read(path).Split(fit.Crop.Person));
            var confusion = new int[Count, Count];
            foreach (var (cell, label) in truth.Labels.Cells.Index().Where(cell => cell.Item != LabelledPhoto.Unscored))
            {
                var at = crop.FromPhoto(new(cell % truth.Labels.Width + 0.5f, cell / truth.Labels.Width + 0.5f));
                confusion[(int)label, (int)fit.Parsed.Labels.At(at)]++;
            }

            var isSkirt = truth.Labels.Cells.Contains(Label.Skirt) ? true
                : truth.Labels.Cells.Contains(Label.Trousers) ? false : (bool?)null;
            var grey = photo.Picture with
            {
                Pixels = Array.ConvertAll(
                    photo.Picture.Pixels, pixel => Colours.Pack(new(new(Colours.Luma(pixel.Rgb())), pixel.A))),
            };
            return new(
                confusion, isSkirt is null ? null : isSkirt == (fit.Garment == Garment.Skirt), IsBackRight(truth, fit),
                FacingIn(builder, photo with { Picture = grey }, cancel) == fit.Parsed.Facing);
        }

        public long Pixels(Func<Label, Label, bool> wanted) =>
            (from truth in Enum.GetValues<Label>()
             from ours in Enum.GetValues<Label>()
             where wanted(truth, ours)
             select (long)Confusion[(int)truth, (int)ours]).Sum();

        private static Facing? FacingIn(AvatarBuilder builder, Photo photo, CancellationToken cancel)
        {
            try
            {
                return builder.Parse(new(photo), [], cancel).Parsed.Facing;
            }
            catch (BadInputException)
            {
                return null;
            }
        }

        /// <summary>Whether the middle of the back is nearer to the outer layer's colour than to the top's.</summary>
        /// <returns>Null unless both show, in clearly different colours.</returns>
        private static bool? IsBackRight(LabelledPhoto truth, AvatarFit fit)
        {
            // Of the person's pixels.
            const float LeastVisibleShare = 0.02f;
            // In the units of LumaChroma.Distance.
            const float LeastColourDistance = 40;
            var least = LeastVisibleShare * truth.Labels.Cells.Count(label => label != Label.Scene);
            Vector3? ColourOf(Label wanted) =>
                truth.Picture.Pixels.Where((_, cell) => truth.Labels.Cells[cell] == wanted).ToArray() is var pixels
                && pixels.Length > least ? LumaChroma.Median([.. pixels.Select(pixel => pixel.Rgb())]) : null;
            if ((ColourOf(Label.Outer), ColourOf(Label.Top)) is not ({ } outer, { } top)
                || LumaChroma.Distance(outer, top) < LeastColourDistance)
                return null;
            var (mesh, surface) = (fit.Mesh, fit.Surface);
            var (shoulder, hips) = (mesh.Bare.Skeleton.Rest[Joint.LeftShoulder], mesh.Bare.BindPose.Root);
            var back = LumaChroma.Median([
                .. from corner in Enumerable.Range(0, surface.Triangles.Length)
                   let point = mesh.Bare.Vertices[surface.Triangles[corner]]
                   where mesh.Parts[surface.Triangles[corner]] == BodyPart.Torso && point.Z < hips.Z
                       && MathF.Abs(point.X) < shoulder.X / 2 && point.Y < shoulder.Y && point.Y > (shoulder.Y + hips.Y) / 2
                   let texel = surface.TexCoords[corner] * new Vector2(surface.Texture.Width, surface.Texture.Height)
                   select surface.Texture[(int)texel.X, (int)texel.Y].Rgb()]);
            return LumaChroma.Distance(back, outer) < LumaChroma.Distance(back, top);
        }
    }
}
