using Microsoft.AspNetCore.Http;
using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Service.Tests;

/// <summary>What AWS does and the tests' own S3 server does not, against stand-ins on loopback.</summary>
public class S3ProtocolTests
{
    private const string LastPage = "<ListBucketResult><IsTruncated>false</IsTruncated></ListBucketResult>";

    [Theory]
    [InlineData("https://s3.eu-west-1.amazonaws.com", null, "eu-west-1", "https://reenact.s3.eu-west-1.amazonaws.com/")]
    [InlineData(
        "https://s3-us-gov-west-1.amazonaws.com", null, "us-gov-west-1", "https://reenact.s3-us-gov-west-1.amazonaws.com/")]
    [InlineData("https://s3.dualstack.ap-south-2.amazonaws.com", null, "ap-south-2",
        "https://reenact.s3.dualstack.ap-south-2.amazonaws.com/")]
    [InlineData("https://s3.cn-north-1.amazonaws.com.cn", null, "cn-north-1", "https://reenact.s3.cn-north-1.amazonaws.com.cn/")]
    [InlineData("https://s3.amazonaws.com", "eu-north-1", "eu-north-1", "https://reenact.s3.eu-north-1.amazonaws.com/")]
    [InlineData("https://s3.amazonaws.com", null, "us-east-1", "https://reenact.s3.amazonaws.com/")]
    [InlineData("http://minio:9000", null, "us-east-1", "http://minio:9000/reenact/")]
    public void The_region_comes_from_an_AWS_URL(string url, string? given, string region, string bucket)
    {
        var settings = SettingsOf(url, ("REGION", given));

        Assert.Equal((region, bucket), (settings.Region, settings.BucketUrl.AbsoluteUri));
    }

    [Theory]
    [InlineData("REGION", "us-east-1", "make them agree")]
    [InlineData("WEB_IDENTITY_TOKEN_FILE", "token", "REENACT_S3_STS_URL")]
    [InlineData("ROLE_ARN", "role", "REENACT_S3_WEB_IDENTITY_TOKEN_FILE")]
    public void Settings_that_disagree_or_lack_a_part_are_refused(string name, string value, string cure) => Assert.Contains(
        cure, Assert.Throws<BadInputException>(() => SettingsOf("https://s3.eu-west-1.amazonaws.com", (name, value))).Message);

    [Fact]
    public void A_URL_is_signed_as_in_the_example_of_S3s_manual() => Assert.EndsWith(
        "X-Amz-Signature=aeeed9bbccd4d02ee5c0109b86d86835f995330da4c265957d157751f604d404",
        SignatureV4.Presign(
            HttpMethod.Get, new("https://examplebucket.s3.amazonaws.com/test.txt"), [],
            new("AKIAIOSFODNN7EXAMPLE", "wJalrXUtnFEMI/K7MDENG/bPxRfiCYEXAMPLEKEY"), "us-east-1",
            new(2013, 5, 24, 0, 0, 0, TimeSpan.Zero), TimeSpan.FromDays(1)).AbsoluteUri);

    [Fact]
    public async Task A_bucket_is_created_in_its_region_with_the_session_token()
    {
        await using var server = await Receiver.StartAsync();
        server.Reply = http => http.Request.Method == "GET" ? Refuse(http, 404, "NoSuchBucket") : null;
        using var connection = new S3Connection(SettingsOf(server.Url, ("REGION", "eu-west-1"), ("SESSION_TOKEN", "a+b/c=")));

        await connection.EnsureBucketAsync(default);

        var created = server.Received.Last();
        Assert.Contains("<LocationConstraint>eu-west-1<", System.Text.Encoding.UTF8.GetString(created.Body));
        Assert.Matches(@"/eu-west-1/s3/aws4_request.*X-Amz-Security-Token=a\+b/c=&", created.Query);
    }

    [Fact]
    public async Task A_listing_follows_continuation_tokens_past_an_empty_page()
    {
        await using var server = await Receiver.StartAsync();
        static string Page(string contents, string next) =>
            $"<R>{contents}<IsTruncated>{(next is "" ? "false" : "true")}</IsTruncated>" +
            $"<NextContinuationToken>{next}</NextContinuationToken></R>";
        static string Entry(string key) =>
            $"<Contents><Key>{key}</Key><Size>0</Size><LastModified>2026-01-01T00:00:00Z</LastModified></Contents>";
        server.Reply = http => $"{http.Request.Query["continuation-token"]}" switch
        {
            "" => Page(Entry("a/1"), "x+/="),
            "x+/=" => Page("", "y"),
            _ => Page(Entry("a/2"), ""),
        };
        using var store = new S3Store(SettingsOf(server.Url));

        Assert.Equal(["a/1", "a/2"], (await store.ListAsync("a/", default)).Select(stored => stored.Key));
    }

    [Theory]
    [InlineData(403, "AccessDenied", ErrorCodes.StoreRefused)]
    [InlineData(400, "EntityTooLarge", ErrorCodes.StoreRefused)]
    [InlineData(400, "ExpiredToken", ErrorCodes.StoreRefused)]
    [InlineData(301, "PermanentRedirect", ErrorCodes.StoreRefused)]
    [InlineData(413, null, ErrorCodes.StoreRefused)]
    [InlineData(400, "RequestTimeout", ErrorCodes.Unavailable)]
    [InlineData(409, "ConditionalRequestConflict", ErrorCodes.Unavailable)]
    [InlineData(503, "SlowDown", ErrorCodes.Unavailable)]
    [InlineData(429, null, ErrorCodes.Unavailable)]
    [InlineData(404, null, ErrorCodes.Unavailable)]
    [InlineData(403, "QuotaExceeded", ErrorCodes.StorageFull)]
    public async Task Only_a_refusal_that_passes_counts_as_an_outage(int status, string? code, string expected)
    {
        await using var server = await Receiver.StartAsync();
        server.Reply = http => Refuse(http, status, code);
        using var store = new S3Store(SettingsOf(server.Url));

        var fault = await Assert.ThrowsAnyAsync<Exception>(() => store.CreateAsync("a/b", [1], default));
        Assert.Equal(expected, JobError.From(fault).Code);
    }

    [Fact]
    public async Task A_role_is_assumed_with_the_token_in_its_file_and_again_with_the_new_one_when_its_keys_expire()
    {
        using var folder = new TestFolder();
        await using var server = await Receiver.StartAsync();
        await using var tokens = await Receiver.StartAsync();
        // The first keys have expired as they arrive, and the store ends the second early.
        tokens.Reply = _ => $"""
            <Response xmlns="https://sts.amazonaws.com/doc/2011-06-15/"><Credentials>
            <AccessKeyId>key{tokens.Received.Count}</AccessKeyId><SecretAccessKey>secret</SecretAccessKey>
            <SessionToken>session{tokens.Received.Count}</SessionToken>
            <Expiration>{DateTime.UtcNow.AddHours(tokens.Received.IsEmpty ? 0 : 1):O}</Expiration></Credentials></Response>
            """;
        server.Reply = http => server.Received.Count == 3 ? Refuse(http, 400, "ExpiredToken") : LastPage;
        using var store = new S3Store(SettingsOf(
            server.Url, ("ACCESS_KEY", null), ("SECRET_KEY", null), ("STS_URL", tokens.Url), ("ROLE_ARN", "arn:role"),
            ("WEB_IDENTITY_TOKEN_FILE", folder.PathOf("token"))));

        foreach (var token in (string[])["first\n", "second", "second"])
        {
            File.WriteAllText(folder.PathOf("token"), token);
            await store.ListAsync("a/", default);
        }

        await Assert.ThrowsAsync<UnavailableException>(() => store.ListAsync("a/", default));
        await store.ListAsync("a/", default);

        Assert.Equal(
            ["first", "second", "second"],
            tokens.Received.Select(asked =>
                System.Web.HttpUtility.ParseQueryString(System.Text.Encoding.UTF8.GetString(asked.Body)))
                .Where(form => (form["Action"], form["RoleArn"]) == ("AssumeRoleWithWebIdentity", "arn:role"))
                .Select(form => form["WebIdentityToken"]));
        Assert.All(server.Received.Zip([0, 1, 1, 1, 2]), pair =>
            Assert.Matches($"=key{pair.Second}/.*=session{pair.Second}&", pair.First.Query));
    }

    private static string? Refuse(HttpContext http, int status, string? code)
    {
        http.Response.StatusCode = status;
        return code is null ? null : $"<Error><Code>{code}</Code></Error>";
    }

    private static S3Settings SettingsOf(string url, params (string Name, string? Value)[] others)
    {
        var values = others.Concat([("URL", url), ("ACCESS_KEY", "key"), ("SECRET_KEY", "secret")]).DistinctBy(pair => pair.Item1)
            .ToDictionary(pair => $"REENACT_S3_{pair.Item1}", pair => pair.Item2);
        return S3Settings.From(new(values.GetValueOrDefault))!;
    }
}
