using System.Text.RegularExpressions;
using Reenact.Contracts;
using static Reenact.Hosting.SettingValues;

namespace Reenact.Hosting;

internal sealed partial record S3Settings(Uri Url, string AccessKey, string SecretKey, string Bucket, string Region)
{
    /// <returns>Null if no S3 server is set.</returns>
    public static S3Settings? From(SettingValues values)
    {
        const string example = "http://minio:9000";
        if (values.Url("REENACT_S3_URL", example, "http", "https") is not { } url)
        {
            // A service that quietly used its own folder would never see the others' jobs.
            return values.Text("REENACT_S3_ACCESS_KEY") is null && values.Text("REENACT_S3_SECRET_KEY") is null
                ? null
                : throw Invalid($"S3 keys are set but REENACT_S3_URL is not; set it to the server, such as {example}.");
        }

        if (url.PathAndQuery != "/" || url.UserInfo.Length > 0)
            throw Invalid($"REENACT_S3_URL must be only a server's address, such as {example}; the bucket is REENACT_S3_BUCKET.");
        string Required(string name) => values.Text(name) ?? throw Invalid($"REENACT_S3_URL is set, so {name} must be too.");

        var bucket = values.Text("REENACT_S3_BUCKET") ?? "reenact";
        if (!BucketName().IsMatch(bucket))
            throw Invalid($"REENACT_S3_BUCKET must be 3 to 63 small letters, digits, dots and dashes, not {bucket.Quoted()}.");
        return new(
            url, Required("REENACT_S3_ACCESS_KEY"), Required("REENACT_S3_SECRET_KEY"), bucket,
            values.Text("REENACT_S3_REGION") ?? "us-east-1");
    }

    [GeneratedRegex(@"\A[a-z0-9][a-z0-9.-]{1,61}[a-z0-9]\z")]
    private static partial Regex BucketName();
}
