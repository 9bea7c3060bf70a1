using System.Globalization;

namespace BioZ.Exchange.Spectra;

/// <summary>A stored spectrum: one of an imported file, or a track's mean over some time. Null takes the first, or all.</summary>
/// <param name="Number">Its place in the imported file, from 1.</param>
public sealed record SpectrumAddress(
    string SessionId, int? Number = null, int? TrackId = null, double? FromS = null, double? ToS = null)
{
    /// <summary>In a track of transfer impedance, the module whose tones make up the spectrum.</summary>
    public string? Source { get; init; }

    /// <summary>
    /// Reads <c>SESSION</c>, <c>SESSION~NUMBER</c> or <c>SESSION~TRACK~FROM~TO</c>, which <c>~SOURCE</c> may follow.
    /// </summary>
    /// <exception cref="FormatException">It is none of these.</exception>
    public static SpectrumAddress Parse(string text) => text.Split('~', 5) switch
    {
        [var id] => new(id),
        [var id, var number] => new(id, Read<int>(number)),
        [var id, var track, var from, var to] => new(id, null, Read<int>(track), Read<double>(from), Read<double>(to)),
        [var id, var track, var from, var to, var source] =>
            new(id, null, Read<int>(track), Read<double>(from), Read<double>(to)) { Source = source },
        _ => throw Damaged(),
    };

    public override string ToString() => Number is null && (TrackId, FromS, ToS, Source) is (null, null, null, null) ? SessionId
        : Number is { } number ? $"{SessionId}~{number}"
        : FormattableString.Invariant($"{SessionId}~{TrackId}~{FromS}~{ToS}") + (Source is null ? "" : $"~{Source}");

    private static T? Read<T>(string text)
        where T : struct, IParsable<T> =>
        text == "" ? null : T.TryParse(text, CultureInfo.InvariantCulture, out var value) ? value : throw Damaged();

    private static FormatException Damaged() => new("A spectrum in the link is damaged. Copy the whole link again.");
}
