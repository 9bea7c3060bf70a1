using BioZ.Formats.Hdf5;
using BioZ.Impedance;
using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Exports;

/// <summary>One track's group in an HDF5 export. Its datasets all have one row per frame, and a gap has no rows.</summary>
internal sealed class Hdf5Track
{
    private static readonly FrameQuality[] Flags =
        [.. Enum.GetValues<FrameQuality>().Where(flag => ushort.IsPow2((ushort)flag) && flag != FrameQuality.Missing)];

    private readonly SessionSlice _slice;
    private readonly TrackSlice _part;
    private readonly Hdf5Series<double>? _times;
    private readonly Hdf5Series<int>? _numbers;
    private readonly Hdf5Series<ushort> _flags;
    private readonly Hdf5Series<int>? _frames;
    private readonly Hdf5Series<float>[] _values;
    private readonly Hdf5Series<float>? _phaseUncertainty;
    private readonly ColeColumns? _cole;
    private readonly Hdf5Series<float>[] _coleValues = [];

    public Hdf5Track(SessionSlice slice, TrackSlice part, Hdf5Group parent)
    {
        (_slice, _part, _cole) = (slice, part, ColeColumns.IfAsked(slice.Scope, part));
        var (track, rows) = (part.Track, slice.Read(part).Sum(batch => (long)batch.Rows.Count));
        var group = parent.AddGroup(
            $"{track.Id}", ("kind", track.Kind.Word()), ("module", track.Module), ("channel", track.Channel),
            ("signal", track.Signal), ("rate_hz", part.SteadyRateHz),
            ("stored_rate_hz", track.Axis == TrackAxis.Regular ? track.RateHz : null),
            ("site", track.Site), ("source_site", track.SourceSite), ("clock", track.Clock?.Name),
            ("clock_offset_s", track.Clock?.OffsetS), ("clock_drift_ppm", track.Clock?.DriftPpm),
            ("clock_uncertainty_s", track.Clock?.UncertaintyS),
            ("calibration_id", track.CalibrationId), ("excitation", track.Excitation), ("scan_step", track.ScanStep),
            ("drive_plus", track.Electrodes?.SourcePlus), ("drive_minus", track.Electrodes?.SourceMinus),
            ("sense_plus", track.Electrodes?.SensePlus), ("sense_minus", track.Electrodes?.SenseMinus));
        _times = slice.HasTimes ? group.AddSeries<double>("time_s", rows, null, ("units", "s")) : null;
        _numbers = slice.HasTimes ? null : group.AddSeries<int>("spectrum", rows, null);
        _flags = group.AddSeries<ushort>(
            "flags", rows, null, ("flag_masks", Flags.Select(flag => (ushort)flag).ToArray()),
            ("flag_meanings", string.Join(' ', Flags.SelectMany(flag => flag.Words()))));
        _frames = part.IsReduced ? group.AddSeries<int>("frames", rows, null) : null;
        if (track.HasOwnColumns)
        {
            group.AddValues("column", [.. track.Columns.Select(column => column.Name)]);
            group.AddValues("column_units", [.. track.Columns.Select(column => column.Unit)]);
            _values = [group.AddSeries<float>("values", rows, track.Width)];
            return;
        }

        if (track.Kind == TrackKind.Baseband)
        {
            _values = [group.AddSeries<float>("value", rows, null, ("units", track.Unit))];
            return;
        }

        group.AddValues("frequency_hz", [.. track.Tones.Select(tone => tone.FrequencyHz)], ("units", "Hz"));
        if (track.Tones.All(tone => tone.CurrentA is not null))
        {
            group.AddValues(
                "current_a", [.. track.Tones.Select(tone => tone.CurrentA!.Value)], ("units", "A"), ("measure", "rms"));
        }

        group.AddValues("source_module", [.. track.Tones.Select(tone => tone.SourceModule)]);
        _values = [.. ((string[])["re_ohm", "im_ohm"])
            .Select(name => group.AddSeries<float>(name, rows, track.Tones.Count, ("units", "ohm")))];
        _phaseUncertainty = track.Kind == TrackKind.Transfer
            ? group.AddSeries<float>(
                "phase_uncertainty_deg", rows, track.Tones.Count, ("units", "degree"),
                ("flagged_above", ClockPhaseError.MeaningfulDeg))
            : null;
        if (_cole is not null)
        {
            var cole = group.AddGroup("cole", ("model", "Z = Rinf + (R0 - Rinf) / (1 + (j w tau)^alpha)"));
            _coleValues =
                [.. ColeColumns.All.Select(each => cole.AddSeries<float>(each.Name, rows, null, ("units", each.Unit)))];
        }
    }

    public void Fill()
    {
        var fitted = new float[_coleValues.Length];
        foreach (var batch in _slice.Read(_part))
        {
            foreach (var (index, row) in batch.Rows.Index())
            {
                _times?.Append(row.TimeS);
                _numbers?.Append((int)row.Slot + 1);
                _flags.Append((ushort)row.Quality);
                _frames?.Append(row.Frames);
                Deal(batch.Values(index), _values);
                foreach (var degrees in row.PhaseUncertaintyDeg)
                {
                    _phaseUncertainty!.Append((float)degrees);
                }

                _cole?.Fit(batch, index, fitted);
                Deal(fitted, _coleValues);
            }
        }
    }

    private static void Deal(ReadOnlySpan<float> values, Hdf5Series<float>[] series)
    {
        for (var column = 0; column < values.Length; column++)
        {
            series[column % series.Length].Append(values[column]);
        }
    }
}
