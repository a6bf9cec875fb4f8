namespace Reenact.Hosting.Tests;

public sealed class DocumentTests : IDisposable
{
    private readonly TestFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_document_opens_in_a_later_version_of_its_own_format_and_in_no_earlier_one()
    {
        var (store, note) = (new FolderStore(_folder.Root), new Document<string>("note.json", "note", Version: 2));
        await store.CreateAsync(note, "kept", default);

        Assert.Equal("kept", await store.ReadAsync(note with { Version = 3 }, default));
        await Assert.ThrowsAsync<InvalidDataException>(() => store.ReadAsync(note with { Version = 1 }, default));
        await Assert.ThrowsAsync<InvalidDataException>(() => store.ReadAsync(note with { Format = "other" }, default));
    }
}
