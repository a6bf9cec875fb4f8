namespace Reenact.Tests;

/// <summary>A test that is too slow for every run.</summary>
public sealed class LongFactAttribute : FactAttribute
{
    public LongFactAttribute() =>
        Skip = Environment.GetEnvironmentVariable("REENACT_TEST_LONG") == "true" ? null : "Slow; set REENACT_TEST_LONG=true.";
}
