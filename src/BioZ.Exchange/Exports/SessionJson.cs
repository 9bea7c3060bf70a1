using System.Text.Json;
using System.Text.Json.Serialization;
using BioZ.Impedance.Fitting;
using BioZ.Impedance.Planning;
using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Exports;

/// <summary>A session's rows as JSON. They are read as they are sent, and a number that is missing is null.</summary>
internal static class SessionJson
{
    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web)
    {
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    public static Task WriteAsync(ExportJob job, Stream target)
    {
        var slice = job.Slice;
        slice.Expect(slice.Tracks);
        var tracks = slice.Tracks.Select(part => new TrackData(
            part.Track.Id, part.Track.Kind, part.Track.Module, part.Track.Channel, part.Track.Signal, part.Track.Unit,
            part.SteadyRateHz, part.Track.Excitation, part.Track.Electrodes, part.Track.ScanStep, part.Track.Tones,
            part.Track.Site, part.Track.SourceSite, part.Track.Clock, part.Track.HasOwnColumns ? part.Track.Columns : null,
            Rows(slice, part)));
        var data = new SessionData(job.Record.Id, job.Labels, slice.Seconds(slice.FromS), slice.Seconds(slice.ToS), tracks);
        return JsonSerializer.SerializeAsync(target, data, Options, slice.Cancel);
    }

    private static IEnumerable<DataRow> Rows(SessionSlice slice, TrackSlice part)
    {
        var cole = ColeColumns.IfAsked(slice.Scope, part);
        foreach (var batch in slice.Read(part))
        {
            foreach (var (index, row) in batch.Rows.Index())
            {
                var plain = new DataRow(
                    slice.Seconds(row.TimeS), slice.HasTimes ? null : row.Slot + 1, row.Frames, row.Quality.Words());
                yield return part.Track.HasOwnColumns ? plain with { Values = Every(1, batch.Values(index)) }
                    : part.Track.Kind == TrackKind.Baseband ? plain with { Value = Finite(batch.Values(index)[0]) }
                    : plain with
                    {
                        ReOhm = Every(2, batch.Values(index)),
                        ImOhm = Every(2, batch.Values(index)[1..]),
                        PhaseUncertaintyDeg =
                            part.Track.Kind == TrackKind.Transfer ? Array.ConvertAll(row.PhaseUncertaintyDeg, Finite) : null,
                        Cole = cole?.Fit(batch, index) is { } fit ? ColeValues.Of(fit) : null,
                    };
            }
        }
    }

    private static float? Finite(double value) => float.IsFinite((float)value) ? (float)value : null;

    private static float?[] Every(int step, ReadOnlySpan<float> values)
    {
        var picked = new float?[(values.Length + step - 1) / step];
        for (var index = 0; index < picked.Length; index++)
        {
            picked[index] = Finite(values[step * index]);
        }

        return picked;
    }

    internal sealed record SessionData(
        string SessionId, string Labels, double? FromS, double? ToS, IEnumerable<TrackData> Tracks);

    internal sealed record TrackData(
        int Id, TrackKind Kind, string Module, int Channel, string Signal, string Unit, double? RateHz,
        string? Excitation, ElectrodePattern? Electrodes, int? ScanStep, IReadOnlyList<TrackTone> Tones,
        string? Site, string? SourceSite, TrackClock? Clock, IReadOnlyList<TrackColumn>? Columns, IEnumerable<DataRow> Rows);

    internal sealed record DataRow(
        double? TimeS, long? Spectrum, int Frames, IEnumerable<string> Flags,
        float?[]? ReOhm = null, float?[]? ImOhm = null, float? Value = null, ColeValues? Cole = null,
        float?[]? PhaseUncertaintyDeg = null, float?[]? Values = null);

    internal sealed record ColeValues(
        float? R0Ohm, float? RinfOhm, float? TauS, float? Alpha, float? FcHz, float? RiOhm, float? RelativeRms, bool Determined)
    {
        public static ColeValues Of(ColeFit fit) => new(
            Finite(fit.R0Ohms), Finite(fit.RinfOhms), Finite(fit.TauS), Finite(fit.Alpha), Finite(fit.CharacteristicFrequencyHz),
            Finite(fit.IntracellularOhms), Finite(fit.RelativeRms), fit.IsDetermined);
    }
}
