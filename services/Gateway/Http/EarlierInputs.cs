using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Gateway;

/// <summary>Fills a remake's form with the fields and files that the earlier job was given.</summary>
internal static class EarlierInputs
{
    // For a stored job without Sender.Fields, whose options have only these and the size.
    private static readonly string[] FirstFields =
        ["action", "seconds", "fps", "seed", JobFields.Background, "camera", "person", "garment", "hair", "renderer"];

    public static async Task InheritAsync(this JobForm form, Job earlier, IArtifactStore store, CancellationToken cancel)
    {
        var replaced = Replaced(form);
        form.MarkAsRemakeOf(earlier.Id);
        foreach (var (name, text) in (earlier.Sender?.Fields ?? FieldsOf(earlier.Options)).ExceptBy(replaced, field => field.Key))
            form.Inherit(name, text);
        try
        {
            if (!replaced.Contains(JobForm.Image))
                form.Inherit(JobForm.Image, await OpenAsync(earlier.PhotoName, Artifacts.Photo(earlier.Id)));
            foreach (var (field, name) in earlier.Files.ExceptBy(replaced, file => file.Key))
                form.Inherit(field, await OpenAsync(name, Artifacts.Input(earlier.Id, field)));
        }
        catch (ArtifactLostException)
        {
            throw new ApiError(
                StatusCodes.Status409Conflict, ErrorCodes.InputLost,
                "The job's stored input is damaged or gone; submit it again.");
        }

        async Task<InputFile> OpenAsync(string name, Artifact input) => new(name, await store.OpenAsync(input.Key, cancel));
    }

    /// <summary>The fields that were sent, and the earlier ones that would contradict them.</summary>
    private static HashSet<string> Replaced(JobForm form)
    {
        var replaced = form.Names.ToHashSet();
        if (replaced.Contains("action") || replaced.Contains(JobFields.Motion))
            replaced.UnionWith(["action", "upper", "lower", "blend", "continue", JobFields.Motion]);
        if (form.Has("upper") || form.Has("lower"))
            replaced.UnionWith(["continue", JobFields.Motion]);
        if (form.Has(JobFields.Motion) && !JobOptions.ParseFlag("continue", form.Text))
            replaced.Add("model");
        return replaced;
    }

    private static Dictionary<string, string> FieldsOf(JobOptions options)
    {
        var shown = JsonSerializer.SerializeToNode(options, JsonSerializerOptions.Web)!;
        var fields = FirstFields.Where(name => $"{shown[name]}" is not ("" or Backgrounds.File))
            .ToDictionary(name => name, name => $"{shown[name]}");
        fields["size"] = $"{options.Width}x{options.Height}";
        return fields;
    }
}
