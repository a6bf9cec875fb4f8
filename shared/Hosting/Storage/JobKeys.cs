using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>The empty marks under a job's prefix, which say what has happened to it. See also <see cref="Artifacts"/>.</summary>
internal static class JobKeys
{
    /// <summary>Holds a mark for each attempt after the first, named by its number.</summary>
    public static string Attempts(JobId job) => $"{Artifacts.AllOf(job)}attempts/";

    /// <summary>Holds a mark for each object elsewhere that was made from the job's inputs; the mark's path is its key.</summary>
    public static string Owned(JobId job, string key = "") => $"{Artifacts.AllOf(job)}owned/{key}";

    /// <summary>Says that the photo lay on its side, so that the job is read as <see cref="Job.Turned"/>.</summary>
    public static string Turned(JobId job) => $"{Artifacts.AllOf(job)}turned";

    /// <summary>Holds a mark for each try at each attempt's webhook.</summary>
    public static string Deliveries(JobId job) => $"{Artifacts.AllOf(job)}deliveries/";

    /// <summary>Holds a heartbeat for each busy worker: a mark that it keeps renewing.</summary>
    public static string Heartbeats(JobId job) => $"{Artifacts.Work(job)}pulses/";

    /// <summary>Holds a mark for each time that the sweeper restarted the attempt.</summary>
    public static string Restarts(JobId job, int attempt) => $"{Artifacts.Work(job)}restarts/{attempt}/";

    /// <summary>Holds a mark for each time that a worker died while it had only this message.</summary>
    public static string Crashes(JobId job, int attempt, string message) => $"{Artifacts.Work(job)}crashes/{attempt}/{message}/";
}
