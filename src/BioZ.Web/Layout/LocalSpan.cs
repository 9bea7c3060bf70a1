namespace BioZ.Web.Layout;

/// <summary>
/// A span of time that was typed in the zone that <c>LocalTime</c> shows. Only the browser knows that zone's rules, so
/// <c>local-time.js</c> works it out.
/// </summary>
/// <param name="IsValid">False if a field is half filled in, which the browser then says.</param>
/// <param name="To">Exclusive.</param>
internal readonly record struct LocalSpan(bool IsValid, DateTimeOffset? From, DateTimeOffset? To);
