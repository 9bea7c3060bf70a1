using BioZ.Analysis.Measures;
using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Exports;

/// <summary>The table of measures: a row for each value that any measure gives for the exported range.</summary>
internal static class MeasuresCsv
{
    private const string Columns = "name,value,uncertainty,unit,estimate,quality,usable_share,flags,note,warnings,sources,method";

    public static async Task WriteAsync(ExportJob job, Stream target)
    {
        var (slice, measures) = (job.Slice, job.Slice.Applicable(job.Slice.Measures.All));

        // Before the heading, so that a refusal leaves no file that looks whole.
        var summaries = measures.Select((each, index) => each.Analyse(
            slice.Session, new(slice.FromS, slice.ToS), share => slice.Report((index + share) / measures.Count), slice.Cancel))
            .ToList();
        await using var csv = new StreamWriter(target, SpreadsheetCsv.Encoding, leaveOpen: true);
        await csv.WriteAsync($"{(slice.HasTimes ? "from_s,to_s" : "first_spectrum,last_spectrum")},measure,result,{Columns}\r\n");
        foreach (var (measure, (range, results)) in measures.Zip(summaries))
        {
            object?[] first = [range.FromS + (slice.HasTimes ? 0 : 1), range.ToS, measure.Measure.Name];
            foreach (var cells in results.SelectMany(result => result.Values, Cells))
            {
                await csv.WriteAsync(SpreadsheetCsv.Row([.. first, .. cells]));
            }
        }
    }

    private static object?[] Cells(MeasureResult result, MeasuredValue value) =>
    [
        result.Title, value.Name, Finite(value.Value), Finite(value.Uncertainty), value.Unit, value.IsEstimate ? 1 : 0,
        Finite(value.Quality), Finite(result.UsableShare), string.Join(' ', result.Flags.Words()), value.Note,
        string.Join(' ', result.Warnings), result.Sources, result.Method,
    ];

    private static double? Finite(double? number) => number is { } value && double.IsFinite(value) ? value : null;
}
