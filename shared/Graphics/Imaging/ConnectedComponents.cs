namespace Reenact.Graphics;

/// <summary>Connected-component labelling by flood fill, with 4-connectivity.</summary>
internal static class ConnectedComponents
{
    /// <summary>Labels the components of set cells and of unset cells alike, and counts each one's cells.</summary>
    public static (Grid<int> Labels, List<int> Sizes) LabelComponents(this Grid<bool> grid)
    {
        var (labels, sizes, pending) = (new Grid<int>(grid.Width, grid.Height, -1), new List<int>(), new Stack<int>());
        for (var seed = 0; seed < grid.Cells.Length; seed++)
        {
            if (labels.Cells[seed] >= 0)
                continue;
            var size = 0;
            void Visit(int cell)
            {
                if (cell < 0 || cell >= grid.Cells.Length || labels.Cells[cell] >= 0 || grid.Cells[cell] != grid.Cells[seed])
                    return;
                labels.Cells[cell] = sizes.Count;
                pending.Push(cell);
            }

            for (Visit(seed); pending.TryPop(out var cell); size++)
            {
                Visit(cell + grid.Width);
                Visit(cell - grid.Width);
                Visit(cell % grid.Width > 0 ? cell - 1 : -1);
                Visit((cell + 1) % grid.Width > 0 ? cell + 1 : -1);
            }

            sizes.Add(size);
        }

        return (labels, sizes);
    }
}
