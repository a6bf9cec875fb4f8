using System.ComponentModel;
using Microsoft.AspNetCore.Mvc;
using Reenact.Contracts;

namespace Reenact.Gateway;

/// <summary>A listing's query. Its values stay text until they are checked, so that a wrong one gets our own message.</summary>
internal sealed class Paging
{
    public const int Usual = 20, Longest = 100;

    [FromQuery(Name = "cursor"), Description("The nextCursor of the page before")]
    public string? Cursor { get; set; }

    [FromQuery(Name = "limit"), Description("The most on the page; by default 20")]
    public string? Limit { get; set; }

    public int Most() => string.IsNullOrEmpty(Limit) ? Usual
        : int.TryParse(Limit, out var most) && most is >= 1 and <= Longest ? most
        : throw ApiError.InvalidRequest($"The limit must be a whole number from 1 to {Longest}, not {Limit.Quoted()}.");

    public JobId? After() => string.IsNullOrEmpty(Cursor)
        ? null
        : JobId.From(Cursor) ?? throw ApiError.InvalidRequest("The cursor must be the nextCursor of an earlier page.");
}
