namespace Reenact.Tests;

/// <summary>A test that is too slow for every run.</summary>
public sealed class LongFactAttribute : FactAttribute
{
    public LongFactAttribute(bool needsReferenceData = false) =>
        Skip = Environment.GetEnvironmentVariable("REENACT_TEST_LONG") != "true" ? "Slow; set REENACT_TEST_LONG=true."
            : needsReferenceData ? Checkout.SkipWithoutReferenceData
            : null;
}
