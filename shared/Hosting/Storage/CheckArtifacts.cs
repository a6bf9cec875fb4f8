using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>A photo's check is stored like a job, with a record and a photo, so that stages stop when it is deleted.</summary>
internal static class CheckArtifacts
{
    public static Document<PhotoFindings> Findings(JobId check) =>
        new($"{Artifacts.AllOf(check)}findings.json", "findings", Version: 1);
}
