using System.Globalization;
using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Gateway;

/// <summary>
/// Secondary indexes: empty objects whose keys sort jobs, so that nothing has to list them all. An entry is only a hint, and its
/// reader checks the job.
/// </summary>
internal static class JobIndex
{
    /// <summary>The list of an owner's every job, beside one for each way of ending.</summary>
    public const string All = "all";

    public const string ActiveJobs = "active/";
    public const string Endings = "ended/";
    public const string Webhooks = "webhooks/";

    public static IReadOnlyList<string> EndedStatuses { get; } = [JobOutcome.Succeeded, JobOutcome.Failed, JobOutcome.Canceled];

    public static string ListOf(string owner, string list) => $"lists/{owner}/{list}/";

    public static string Listed(string owner, string list, JobId job) => ListOf(owner, list) + NewestFirst(job);

    /// <summary>Holds an entry for each of a key's checks of one photo, named by its id.</summary>
    public static string ChecksOf(string key, string photoHash) => $"checks/{key}/{photoHash}/";

    public static string ActiveOf(string owner) => $"{ActiveJobs}{owner}/";

    /// <summary>Stands from before an attempt starts until all that follows its outcome is done.</summary>
    public static string Active(string owner, JobId job, int attempt) => $"{ActiveOf(owner)}{NewestFirst(job)}.{attempt}";

    public static (string Owner, JobId Job, int Attempt) ReadActive(StoredObject entry) =>
        (entry.Key.Split('/')[1], JobOf(entry), Number(entry.Key.Split('.')[^1]));

    /// <summary>The job that an entry of a list, or of the active jobs, stands for.</summary>
    public static JobId JobOf(StoredObject entry) => Id(Inverted(StoreKeys.LastPart(entry.Key).Split('.')[0]));

    /// <summary>Stores list keys only in ascending order, and ids grow with time, so the bits are inverted.</summary>
    public static string NewestFirst(JobId job) => Inverted(job.ToString());

    public static string Ended(DateTimeOffset at, string owner, JobId job) => $"{Endings}{Stamp(at)}.{owner}.{job}";

    /// <summary>Sorts just before the entries of that time.</summary>
    public static string EndedFrom(DateTimeOffset at) => $"{Endings}{Stamp(at)}";

    public static (DateTimeOffset At, string Owner, JobId Job) ReadEnded(StoredObject entry) =>
        Parts(entry) is [var at, var owner, var job] ? (Time(at), owner, Id(job)) : throw Foreign(entry);

    public static string Webhook(WebhookTry due) => $"{Webhooks}{Stamp(due.At)}.{due.Job}.{due.Attempt}.{due.Number}";

    public static WebhookTry ReadWebhook(StoredObject entry) => Parts(entry) is [var at, var job, var attempt, var number]
        ? new(Time(at), Id(job), Number(attempt), Number(number))
        : throw Foreign(entry);

    /// <summary>Every entry that a job may have in its owner's lists.</summary>
    public static IEnumerable<string> KeysOf(string owner, JobId job, int lastAttempt) =>
        EndedStatuses.Append(All).Select(list => Listed(owner, list, job))
            .Concat(Enumerable.Range(0, lastAttempt + 1).Select(attempt => Active(owner, job, attempt)));

    public static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    private static string Inverted(string digits) =>
        Convert.ToHexStringLower([.. Convert.FromHexString(digits).Select(part => (byte)~part)]);

    private static JobId Id(string text) => new(Guid.ParseExact(text, "N"));

    private static string Stamp(DateTimeOffset time) => $"{time.ToUnixTimeMilliseconds():D14}";

    private static DateTimeOffset Time(string stamp) =>
        DateTimeOffset.FromUnixTimeMilliseconds(long.Parse(stamp, CultureInfo.InvariantCulture));

    private static string[] Parts(StoredObject entry) => StoreKeys.LastPart(entry.Key).Split('.');

    private static InvalidDataException Foreign(StoredObject entry) => new($"{entry.Key} is not an index entry; delete it.");
}

/// <summary>One try at an attempt's webhook, and when it is due. Tries count from 0.</summary>
internal sealed record WebhookTry(DateTimeOffset At, JobId Job, int Attempt, int Number);
