namespace Reenact.Graphics;

/// <summary>
/// The conjugate gradient (CG) method with a Jacobi preconditioner, for a sparse symmetric positive definite system A·x = b. The
/// three axes are solved side by side, as independent systems.
/// </summary>
internal static class ConjugateGradient
{
    private const int MostSteps = 600;

    // Of the preconditioned squared residual, relative to its first value.
    private const float Tolerance = 1e-9f;

    /// <param name="neighbours">For each row of A, the columns of its off-diagonal entries.</param>
    /// <param name="springs">Those entries, negated.</param>
    /// <param name="diagonal">The diagonal of A.</param>
    /// <param name="rightSide">The vector b.</param>
    public static Vector3[] Solve(int[][] neighbours, float[][] springs, float[] diagonal, Vector3[] rightSide)
    {
        var (count, residual) = (rightSide.Length, rightSide.ToArray());
        var (solution, direction, product) = (new Vector3[count], new Vector3[count], new Vector3[count]);
        var (rho, firstRho, tiny) = (Vector3.Zero, 0f, new Vector3(1e-30f));
        for (var step = 0; step < MostSteps; step++)
        {
            var (previousRho, curvature) = (rho, tiny);
            rho = Vector3.Zero;
            for (var vertex = 0; vertex < count; vertex++)
                rho += residual[vertex] * residual[vertex] / diagonal[vertex];
            firstRho = step == 0 ? Vector3.Sum(rho) : firstRho;
            if (Vector3.Sum(rho) <= Tolerance * firstRho)
                break;
            var beta = step == 0 ? Vector3.Zero : rho / (previousRho + tiny);
            for (var vertex = 0; vertex < count; vertex++)
                direction[vertex] = residual[vertex] / diagonal[vertex] + direction[vertex] * beta;
            for (var vertex = 0; vertex < count; vertex++)
            {
                var (sum, around, spring) = (direction[vertex] * diagonal[vertex], neighbours[vertex], springs[vertex]);
                for (var edge = 0; edge < around.Length; edge++)
                    sum -= direction[around[edge]] * spring[edge];
                product[vertex] = sum;
                curvature += sum * direction[vertex];
            }

            var alpha = rho / curvature;
            for (var vertex = 0; vertex < count; vertex++)
            {
                solution[vertex] += direction[vertex] * alpha;
                residual[vertex] -= product[vertex] * alpha;
            }
        }

        return solution;
    }
}
