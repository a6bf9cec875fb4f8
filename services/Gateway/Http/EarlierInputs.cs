using System.IO.Compression;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Reenact.Body;
using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Gateway;

/// <summary>Fills a form from the store: with what a remade job was given, or with a saved avatar.</summary>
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

    /// <summary>The job gets a copy of the saved avatar as its image, and so outlives it.</summary>
    public static async Task TakeSavedAvatarAsync(this JobForm form, string key, IArtifactStore store, CancellationToken cancel)
    {
        if (!form.Has(JobForm.Avatar))
            return;
        if (form.Has(JobForm.Image))
            throw ApiError.InvalidField("Both image and avatar were sent; leave one of them out.");
        var id = JobId.From(form.Text(JobForm.Avatar)!.Trim()) ?? throw AvatarHandlers.NoSuchAvatar();
        var saved = await new JobRecords(store).FindAsync(Owners.OfAvatars(key), id, cancel)
            ?? throw AvatarHandlers.NoSuchAvatar();
        if (!saved.Has(Artifacts.AvatarSummary(saved.Job.Id).Key))
            throw ApiError.WrongStatus(
                $"This avatar is not ready: its status is {(saved.Outcome is null ? JobState.Processing : saved.Status)}.");
        try
        {
            var file = await store.ReadBytesAsync(Artifacts.Photo(saved.Job.Id).Key, cancel);
            file = SavedAvatar.IsOne(file) ? file : SavedAvatar.Of(
                await store.ReadAsync(Artifacts.Avatar(saved.Job.Id).Key, Avatar.Read, cancel), file,
                name => saved.Job.Sender?.Fields?.GetValueOrDefault(name)).ToBytes(CompressionLevel.Fastest);
            var name = saved.Job.Name ?? Path.GetFileNameWithoutExtension(saved.Job.PhotoName);
            form.Inherit(JobForm.Image, new InputFile(name + SavedAvatar.Extension, new MemoryStream(file)));
        }
        catch (ArtifactLostException)
        {
            throw new ApiError(
                StatusCodes.Status409Conflict, ErrorCodes.InputLost, "The saved avatar is damaged; save it again.");
        }
    }

    /// <summary>The fields that were sent, and the earlier ones that would contradict them.</summary>
    private static HashSet<string> Replaced(JobForm form)
    {
        var replaced = form.Names.ToHashSet();
        if (form.Has(JobForm.Avatar))
            replaced.UnionWith([JobForm.Image, .. SavedAvatar.Fields]);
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
