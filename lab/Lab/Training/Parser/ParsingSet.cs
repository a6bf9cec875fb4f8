using ImageMagick;
using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Reconstruction;
using static Reenact.Contracts.BadInputException;

namespace Reenact.Lab;

/// <summary>
/// A folder of photos labelled pixel by pixel: photos/NAME.jpg, labels/NAME.png whose values classes.csv names, and
/// index.csv with each photo's split.
/// </summary>
internal sealed class ParsingSet
{
    /// <summary>The Clothing Co-Parsing classes. Our own labels' names are known too.</summary>
    private static readonly (Label Label, string Classes)[] Meanings =
    [
        (Label.Scene, "null background"), (Label.Glasses, "sunglasses"), (Label.Scarf, "tie"),
        (Label.Carried, "bag purse wallet"),
        (Label.Top, "blouse bodysuit bra hoodie intimate jumper shirt sweater sweatshirt swimwear t-shirt"),
        (Label.Outer, "blazer cape cardigan coat jacket vest"), (Label.Trousers, "jeans leggings panties pants shorts"),
        (Label.Hose, "socks stockings tights"),
        (Label.Shoe, "boots clogs flats heels loafers pumps sandals shoes sneakers wedges"),
        (LabelledPhoto.Dress, "dress"), (LabelledPhoto.Suit, "suit"), (LabelledPhoto.Romper, "romper"),
        (LabelledPhoto.Unscored, "accessories bracelet earrings gloves necklace ring watch"),
    ];

    private static readonly string[] Splits = ["train", "validation", "test"];

    private readonly string _folder;
    private readonly Label?[] _labelOfValue = new Label?[256];
    private readonly ILookup<string, string> _namesBySplit, _photosByName;

    public ParsingSet(string folder)
    {
        _folder = folder;
        foreach (var row in Table("classes.csv"))
        {
            var (value, name) = (row.Number("index"), row.Text("class"));
            if (value is < 0 or > byte.MaxValue || !float.IsInteger(value))
                throw row.Error("index must be a whole number from 0 to 255");
            _labelOfValue[(int)value] = Meaning(name)
                ?? throw row.Error($"{name.Quoted()} is no known class; use one of {string.Join(", ", Enum.GetNames<Label>())}");
        }

        var photos = Path.Combine(folder, "photos");
        _photosByName = (Directory.Exists(photos) ? Directory.GetFiles(photos) : []).Order(StringComparer.Ordinal)
            .ToLookup(path => Key(Path.GetFileNameWithoutExtension(path)));
        _namesBySplit = Table("index.csv").ToLookup(
            // A mistyped split would otherwise leave its photo out in silence.
            row => Splits.Contains(row.Text("split"), StringComparer.OrdinalIgnoreCase)
                ? row.Text("split")
                : throw row.Error($"split must be one of {string.Join(", ", Splits)}, not {row.Text("split").Quoted()}"),
            row => _photosByName.Contains(Key(row.Text("photo")))
                ? row.Text("photo")
                : throw row.Error($"{photos} has no photo named {row.Text("photo").Quoted()}"),
            StringComparer.OrdinalIgnoreCase);
    }

    public static bool IsIn(string folder) => File.Exists(Path.Combine(folder, "classes.csv"));

    /// <returns>The paths of a split's photos, in the index's order.</returns>
    public string[] Photos(string split) => _namesBySplit.Contains(split)
        ? [.. _namesBySplit[split].Select(name => _photosByName[Key(name)].First())]
        : throw InvalidOption($"{Path.Combine(_folder, "index.csv")} has no photo whose split is {split.Quoted()}.");

    public LabelledPhoto Read(string photoPath)
    {
        var path = Path.Combine(_folder, "labels", Path.GetFileNameWithoutExtension(photoPath) + ".png");
        var photo = PhotoReader.Read(File.ReadAllBytes(photoPath), photoPath, AvatarBuilder.LongestPhotoSide);
        var file = File.Exists(path) ? File.ReadAllBytes(path) : throw InvalidOption($"{path} is missing; {photoPath} needs it.");
        var (format, width, height) = PhotoReader.Check(file, path);
        if ((width, height) != (photo.FullWidth, photo.FullHeight))
            throw InvalidOption($"{path} is {width}x{height}, but its photo is {photo.FullWidth}x{photo.FullHeight}.");

        // A palette's index is the class, whatever its colour. In a grey picture, the grey is.
        const int ColourTypeAt = 25, Indexed = 3;
        using var image = new MagickImage(file, format);
        using var pixels = image.GetPixels();
        var channel = file[ColourTypeAt] == Indexed ? pixels.GetChannelIndex(PixelChannel.Index) ?? 0 : 0;
        var (values, channels, picture) = (pixels.ToArray()!, pixels.Channels, photo.Picture);
        var labels = new Grid<Label>(picture.Width, picture.Height);
        for (var cell = 0; cell < labels.Cells.Length; cell++)
        {
            var (x, y) = (cell % picture.Width * width / picture.Width, cell / picture.Width * height / picture.Height);
            var value = values[(y * width + x) * channels + channel];
            labels.Cells[cell] = _labelOfValue[value] ?? throw InvalidOption($"{path} holds {value}, which classes.csv lacks.");
        }

        return labels.Cells.Any(label => label != Label.Scene)
            ? new(picture, labels)
            : throw InvalidOption($"{path} labels nobody; label the person, or take the photo out of index.csv.");
    }

    // A spreadsheet saves 0012 as 12.
    private static string Key(string name) => name.TrimStart('0');

    private static Label? Meaning(string name) => Enum.GetValues<Label>().Select(label => (Label: label, Classes: $"{label}"))
        .Concat(Meanings).Where(meaning => meaning.Classes.Split(' ').Contains(name, StringComparer.OrdinalIgnoreCase))
        .Select(meaning => (Label?)meaning.Label).FirstOrDefault();

    private List<CsvRow> Table(string name)
    {
        var path = Path.Combine(_folder, name);
        return CsvTable.Read(path, path);
    }
}
