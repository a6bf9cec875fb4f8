namespace Reenact.Contracts;

/// <summary>Carries a failure whose code and message are already settled.</summary>
internal sealed class JobFailedException(JobError error) : Exception(error.Message)
{
    public JobError Error { get; } = error;
}
