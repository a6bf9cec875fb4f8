using System.Collections.Concurrent;
using CsCheck;

namespace Reenact.Hosting.Tests;

public class SeededGeneratorsTests
{
    [Fact]
    public void Every_run_of_a_property_test_draws_the_same_cases()
    {
        static int[] Cases()
        {
            ConcurrentBag<int> drawn = [];
            Gen.Int.Uniform.Seeded().Sample(drawn.Add, iter: 200);
            return [.. drawn.Order()];
        }

        Assert.Equal(200, Cases().Distinct().Count());
        Assert.Equal(Cases(), Cases());
    }
}
