using static TorchSharp.torch;

namespace Reenact.Learning;

/// <summary>Principal component analysis (PCA) of data whose mean has been subtracted.</summary>
internal static class Pca
{
    /// <summary>Exact, from the eigenvectors of the scatter matrix. It suits data with few features.</summary>
    /// <param name="centred">[samples, features]</param>
    /// <returns>[features, components], the greatest variance first.</returns>
    public static Tensor ByEigendecomposition(Tensor centred, int components) =>
        linalg.eigh(centred.t().matmul(centred)).Item2.flip(1).narrow(1, 0, components);

    /// <summary>Approximate, by subspace iteration from a random start. It never forms the scatter matrix.</summary>
    /// <param name="centred">[samples, features]</param>
    /// <returns>[features, components]: an orthonormal basis of the principal subspace.</returns>
    public static Tensor BySubspaceIteration(Tensor centred, int components, int iterations, Generator random)
    {
        var basis = randn([centred.shape[1], components], generator: random).to(centred.device);
        for (var iteration = 0; iteration < iterations; iteration++)
            basis = linalg.qr(centred.t().matmul(centred.matmul(basis))).Q;
        return basis;
    }
}
