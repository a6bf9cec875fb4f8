using System.Runtime.CompilerServices;

namespace Reenact.Graphics;

/// <summary>A value for each pixel, row by row. As in <see cref="Picture"/>, cell centres lie at halves.</summary>
internal sealed class Grid<T>(int width, int height)
{
    public Grid(int width, int height, T fill) : this(width, height) => Array.Fill(Cells, fill);

    public Grid(int width, int height, Func<int, int, T> cell) : this(width, height) =>
        Parallel.For(0, height, Cores.All, y =>
        {
            for (var x = 0; x < width; x++)
                this[x, y] = cell(x, y);
        });

    public int Width { get; } = width;

    public int Height { get; } = height;

    public T[] Cells { get; } = new T[width * height];

    public ref T this[int x, int y]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Cells[y * Width + x];
    }

    public bool Contains(Vector2 point) => point.X >= 0 && point.Y >= 0 && point.X < Width && point.Y < Height;

    /// <summary>The cell under a point, or the nearest one to it.</summary>
    public ref T At(Vector2 point) => ref Clamped((int)point.X, (int)point.Y);

    public ref T Clamped(int x, int y) => ref this[Math.Clamp(x, 0, Width - 1), Math.Clamp(y, 0, Height - 1)];

    public Grid<TResult> Map<TResult>(Func<T, TResult> map) => new(Width, Height, (x, y) => map(this[x, y]));
}
