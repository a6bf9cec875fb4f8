using Microsoft.Extensions.Logging;

namespace Reenact.Hosting;

internal static class Logs
{
    public static void ToStandardError(this ILoggingBuilder logging, LogLevel level, bool asJson)
    {
        logging.SetMinimumLevel(level);
        if (level == LogLevel.None)
            return;
        // A line a request would drown the jobs, and would hold the signatures of download links.
        logging.AddFilter("Microsoft", LogLevel.Warning);
        // The bus would add a line for each of a stage's lanes.
        logging.AddFilter("MassTransit", LogLevel.Warning);
        logging.Configure(
            options => options.ActivityTrackingOptions = ActivityTrackingOptions.TraceId | ActivityTrackingOptions.SpanId);
        if (asJson)
            logging.AddJsonConsole(json => (json.IncludeScopes, json.UseUtcTimestamp, json.TimestampFormat) = (true, true, "O"));
        else
            logging.AddSimpleConsole(text => (text.SingleLine, text.TimestampFormat) = (true, "HH:mm:ss "));
        logging.AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);
    }
}
