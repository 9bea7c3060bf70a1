using BioZ.Formats.Edf;
using BioZ.Formats.Signals;
using BioZ.Impedance;
using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Exports;

/// <summary>A session as EDF+. Where there are no frames, signals hold their lowest code and the flags say so.</summary>
internal static class SessionEdf
{
    public static async Task WriteAsync(ExportJob job, Stream target)
    {
        var (slice, header, layout) = (job.Slice, job.Slice.Session.Header, new EdfLayout());
        if (!slice.HasTimes)
        {
            throw new InvalidRequestException("EDF+ needs times, and this session's spectra have none. Use CSV, HDF5 or JSON.");
        }

        if (slice.Tracks.Count == 0)
        {
            throw new InvalidRequestException("There are no frames to put in an EDF+ file. Choose another range.");
        }

        var paces = EdfPace.Of(slice.Tracks);
        var recordS = EdfWriter.RecordSeconds([.. paces.Select(pace => pace.RateHz).Distinct()]);
        var (first, end) = ((long)(slice.FromS / recordS), (long)Math.Ceiling((slice.ToS / recordS) - 1e-9));
        var tracks = paces.ConvertAll(
            pace => (Pace: pace, Columns: layout.Place(pace, slice.Scope.Cole && ColeColumns.Suits(pace.Part))));

        // The header gives each signal's scale, so the values are read twice.
        slice.Expect(slice.Tracks, passes: 2);
        tracks.ForEach(track => FindScales(slice, track.Pace.Part, track.Columns));

        // An imported session is dated by its import, which is not when it was measured.
        var start = header.ImportedFrom is null ? header.StartedUtc.AddSeconds(first * recordS) : DateTime.MinValue;
        var description = new EdfDescription(
            header.Notes.SubjectCode, header.Id, $"BioZ {header.SoftwareVersion}", start, recordS, end - first);
        var edf = new EdfWriter(
            description, [.. layout.Columns.Select(column => column.ToSignal())],
            Annotations(job, first * recordS, end * recordS));
        await target.WriteAsync(edf.Header(), slice.Cancel);

        var flags = layout.Columns.Where(column => column.HoldsFlags).ToList();
        var cursors = tracks.ConvertAll(track => new Cursor(Held(slice, track.Pace, track.Columns.Length), track.Columns));
        for (var record = first; record < end; record++)
        {
            flags.ForEach(column => edf.Samples(column.Index).Fill((int)FrameQuality.Missing));
            cursors.ForEach(cursor => cursor.Fill(edf, record));
            await target.WriteAsync(edf.NextRecord(), slice.Cancel);
        }
    }

    private static void FindScales(SessionSlice slice, TrackSlice part, EdfColumn[] columns)
    {
        foreach (var (row, values) in Samples(slice, part, columns.Length))
        {
            for (var column = 0; column < columns.Length; column++)
            {
                columns[column].See(values[column], row.IsUsable);
            }
        }
    }

    private static IEnumerable<(long Sample, float[] Values)> Held(SessionSlice slice, EdfPace pace, int count)
    {
        // A row's samples are given out only when the next row shows where they end.
        var (held, sample, end) = (new float[count], 0L, 0L);
        foreach (var (row, values) in Samples(slice, pace.Part, count))
        {
            var next = pace.SamplesOf(row);
            for (; sample < Math.Min(end, next.First); sample++)
            {
                yield return (sample, held);
            }

            values.CopyTo(held, 0);
            (sample, end) = next;
        }

        for (; sample < end; sample++)
        {
            yield return (sample, held);
        }
    }

    /// <summary>Each row's values in the order of <see cref="EdfLayout.Place"/>, in an array that is used again.</summary>
    private static IEnumerable<(Row Row, float[] Values)> Samples(SessionSlice slice, TrackSlice part, int count)
    {
        var (cole, values, width) = (ColeColumns.IfAsked(slice.Scope, part), new float[count], part.Track.Width);
        foreach (var batch in slice.Read(part))
        {
            foreach (var (index, row) in batch.Rows.Index())
            {
                batch.Values(index).CopyTo(values);
                values.AsSpan(width).Fill(float.NaN);
                if (cole?.Fit(batch, index) is { IsDetermined: true } fit)
                {
                    (values[width], values[width + 1]) = ((float)fit.R0Ohms, (float)fit.RinfOhms);
                    (values[width + 2], values[width + 3]) = ((float)fit.CharacteristicFrequencyHz, (float)fit.Alpha);
                }

                values[^1] = (int)row.Quality;
                yield return (row, values);
            }
        }
    }

    private static IEnumerable<Annotation> Annotations(ExportJob job, double fileFromS, double fileToS)
    {
        var slice = job.Slice;
        Annotation Span(double fromS, double toS, string text)
        {
            fromS = Math.Clamp(fromS, fileFromS, fileToS);
            return new Annotation(fromS - fileFromS, Math.Min(toS, fileToS) - fromS, text);
        }

        return slice.Events
            .Select(each => Span(each.TimeMs / 1000, (each.TimeMs + each.DurationMs) / 1000, each.Kind == SessionEventKind.Mark
                ? each.Text
                : $"{each.Kind}{(each.Module is null ? "" : $" on {each.Module}")}: {each.Text}"))
            .Concat(new[] { Span(fileFromS, slice.FromS, "No data"), Span(slice.ToS, fileToS, "No data") }
                .Where(padding => padding.DurationS > 1e-6))
            .Concat(slice.Tracks.SelectMany(part => slice.TonesOfUncertainPhase(part).Select(tone => Span(
                part.FromS, part.FromS,
                $"Phase, R and X of {part.Track.Module}/{part.Track.Channel} at {tone.FrequencyHz} Hz from {tone.SourceModule} "
                    + $"are uncertain where its flags hold {(int)FrameQuality.PhaseUncertain}"))))
            .Prepend(new Annotation(0, 0, $"BioZ session {job.Record.Id} at {fileFromS} s, UTC: {job.Labels}"));
    }

    /// <summary>Hands one track's rows to record after record.</summary>
    private sealed class Cursor(IEnumerable<(long Sample, float[] Values)> samples, EdfColumn[] columns)
    {
        private readonly IEnumerator<(long Sample, float[] Values)> _samples = samples.GetEnumerator();
        private bool _isHolding;

        public void Fill(EdfWriter edf, long record)
        {
            var perRecord = edf.Samples(columns[0].Index).Length;
            while ((_isHolding = _isHolding || _samples.MoveNext()) && _samples.Current.Sample / perRecord <= record)
            {
                var (sample, values) = _samples.Current;
                for (var column = 0; column < columns.Length; column++)
                {
                    edf.Samples(columns[column].Index)[(int)(sample % perRecord)] = values[column];
                }

                _isHolding = false;
            }
        }
    }
}
