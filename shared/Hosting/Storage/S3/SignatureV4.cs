using System.Globalization;
using System.Security.Cryptography;

namespace Reenact.Hosting;

/// <summary>
/// AWS Signature Version 4 (SigV4), as a presigned URL. The client libraries presign no multipart upload, and their own requests
/// either hash every byte or drop the condition of a large write.
/// </summary>
internal static class SignatureV4
{
    private const string Algorithm = "AWS4-HMAC-SHA256";

    /// <param name="url">With no query.</param>
    public static Uri Presign(
        HttpMethod method, Uri url, IEnumerable<(string Name, string Value)> query, S3Keys keys, string region,
        DateTimeOffset now, TimeSpan lifetime)
    {
        var time = now.UtcDateTime.ToString("yyyyMMdd'T'HHmmss'Z'", CultureInfo.InvariantCulture);
        string[] scope = [time[..8], region, "s3", "aws4_request"];
        List<(string Name, string Value)> all =
        [
            .. query, ("X-Amz-Algorithm", Algorithm), ("X-Amz-Credential", $"{keys.AccessKey}/{string.Join('/', scope)}"),
            ("X-Amz-Date", time), ("X-Amz-Expires", $"{(int)lifetime.TotalSeconds}"), ("X-Amz-SignedHeaders", "host"),
        ];
        if (keys.SessionToken is { } token)
            all.Add(("X-Amz-Security-Token", token));
        var canonicalQuery = string.Join('&', all.OrderBy(pair => pair.Name, StringComparer.Ordinal)
            .Select(pair => $"{pair.Name}={Uri.EscapeDataString(pair.Value)}"));
        var canonicalRequest =
            $"{method.Method}\n{url.AbsolutePath}\n{canonicalQuery}\nhost:{url.Authority}\n\nhost\nUNSIGNED-PAYLOAD";
        var requestHash = Convert.ToHexStringLower(SHA256.HashData(Bytes(canonicalRequest)));
        var stringToSign = $"{Algorithm}\n{time}\n{string.Join('/', scope)}\n{requestHash}";
        var signature = scope.Append(stringToSign)
            .Aggregate(Bytes($"AWS4{keys.SecretKey}"), (key, part) => HMACSHA256.HashData(key, Bytes(part)));
        return new($"{url.AbsoluteUri}?{canonicalQuery}&X-Amz-Signature={Convert.ToHexStringLower(signature)}");
    }

    private static byte[] Bytes(string text) => System.Text.Encoding.UTF8.GetBytes(text);
}
