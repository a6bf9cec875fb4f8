using System.Text.RegularExpressions;
using Reenact.Contracts;
using static Reenact.Hosting.SettingValues;

namespace Reenact.Hosting;

/// <param name="AccessKey">Empty where <see cref="Role"/> gives the keys, as is <paramref name="SecretKey"/>.</param>
internal sealed partial record S3Settings(Uri Url, string AccessKey, string SecretKey, string Bucket, string Region)
{
    /// <summary>Where S3 puts a bucket that is created without naming a region.</summary>
    public const string FirstRegion = "us-east-1";

    private const string Prefix = "REENACT_S3_";

    private static readonly string[] Secrets = ["ACCESS_KEY", "SECRET_KEY", "SESSION_TOKEN", "WEB_IDENTITY_TOKEN_FILE"];

    /// <summary>Comes with temporary keys.</summary>
    public string? SessionToken { get; init; }

    public WebIdentity? Role { get; init; }

    /// <summary>The bucket's own address, ending in a slash. AWS prefers virtual-hosted style to path style.</summary>
    public Uri BucketUrl => Url.Host is "s3.amazonaws.com" && Region != FirstRegion
        ? (this with { Url = new UriBuilder(Url) { Host = $"s3.{Region}.amazonaws.com" }.Uri }).BucketUrl
        : Url.Host.StartsWith("s3", StringComparison.Ordinal) && AwsHost().IsMatch(Url.Host) && !Bucket.Contains('.')
            ? new UriBuilder(Url) { Host = $"{Bucket}.{Url.Host}" }.Uri
            : new(Url, $"{Bucket}/");

    /// <returns>Null if no S3 server is set.</returns>
    public static S3Settings? From(SettingValues values)
    {
        const string example = "http://minio:9000";
        if (values.Url("REENACT_S3_URL", example, "http", "https") is not { } url)
        {
            // A service that quietly used its own folder would never see the others' jobs.
            return Secrets.All(name => values.Text(Prefix + name) is null)
                ? null
                : throw Invalid($"S3 keys are set but REENACT_S3_URL is not; set it to the server, such as {example}.");
        }

        if (url.PathAndQuery != "/" || url.UserInfo.Length > 0)
            throw Invalid($"REENACT_S3_URL must be only a server's address, such as {example}; the bucket is REENACT_S3_BUCKET.");
        var bucket = values.Text("REENACT_S3_BUCKET") ?? "reenact";
        if (!BucketName().IsMatch(bucket))
            throw Invalid($"REENACT_S3_BUCKET must be 3 to 63 small letters, digits, dots and dashes, not {bucket.Quoted()}.");

        var role = RoleFrom(values);
        string Key(string name) => (values.Text(Prefix + name), role) switch
        {
            ({ } key, null) => key,
            (null, null) => throw Invalid($"REENACT_S3_URL is set, so {Prefix}{name} must be too."),
            (null, _) => "",
            _ => throw Invalid($"Both {Prefix}{name} and REENACT_S3_WEB_IDENTITY_TOKEN_FILE are set; leave one of them out."),
        };
        return new(url, Key("ACCESS_KEY"), Key("SECRET_KEY"), bucket, RegionOf(url, values.Text("REENACT_S3_REGION")))
        {
            SessionToken = values.Text("REENACT_S3_SESSION_TOKEN"),
            Role = role,
        };
    }

    private static string RegionOf(Uri url, string? given)
    {
        var named = AwsHost().Match(url.Host).Groups["region"] is { Success: true } part ? part.Value : null;
        return named is null || given is null || named == given
            ? named ?? given ?? FirstRegion
            : throw Invalid($"REENACT_S3_URL is in {named}, but REENACT_S3_REGION is {given.Quoted()}; make them agree.");
    }

    /// <summary>The token service has no default, so that no address is contacted that the operator did not name.</summary>
    private static WebIdentity? RoleFrom(SettingValues values)
    {
        const string example = "https://sts.eu-west-1.amazonaws.com";
        var tokenFile = values.Text("REENACT_S3_WEB_IDENTITY_TOKEN_FILE");
        return (tokenFile, values.Url("REENACT_S3_STS_URL", example, "http", "https")) switch
        {
            (null, null) when values.Text("REENACT_S3_ROLE_ARN") is null => null,
            ({ } file, { } service) => new(service, file, values.Text("REENACT_S3_ROLE_ARN")),
            _ => throw Invalid(
                $"A role needs both REENACT_S3_WEB_IDENTITY_TOKEN_FILE and REENACT_S3_STS_URL, such as {example}."),
        };
    }

    [GeneratedRegex(@"\A[a-z0-9][a-z0-9.-]{1,61}[a-z0-9]\z")]
    private static partial Regex BucketName();

    [GeneratedRegex(
        @"(\A|\.)s3(-fips)?(\.dualstack)?([.-](?<region>[a-z]{2,4}(-[a-z]+)+-\d+))?(\.vpce)?\.amazonaws\.com(\.cn)?\z")]
    private static partial Regex AwsHost();
}

/// <summary>A role that is assumed with a token, as a Kubernetes service account has one.</summary>
/// <param name="RoleArn">MinIO needs none where the token itself names a policy.</param>
internal sealed record WebIdentity(Uri TokenService, string TokenFile, string? RoleArn);
