namespace Reenact.Contracts;

/// <param name="Code">One of <see cref="ErrorCodes"/>.</param>
/// <param name="Message">A sentence for the user.</param>
public sealed record JobError(string Code, string Message)
{
    // ENOSPC and Linux's EDQUOT, which .NET passes on as an IOException's HResult.
    private const int NoSpaceLeft = 28;
    private const int QuotaExceeded = 122;

    internal static JobError From(Exception fault) => fault switch
    {
        BadInputException bad => new(bad.Code, bad.Message),
        JobFailedException failed => failed.Error,
        UnavailableException => new(ErrorCodes.Unavailable, fault.Message),
        StoreRefusedException => new(ErrorCodes.StoreRefused, $"{fault.Message} Check its keys, its policy and its limits."),
        AggregateException { InnerException: { } inner } => From(inner),
        IOException { HResult: NoSpaceLeft or QuotaExceeded } =>
            new(ErrorCodes.StorageFull, "The disk is full; free some space and try again."),
        _ => new(ErrorCodes.Internal, fault.Message),
    };
}
