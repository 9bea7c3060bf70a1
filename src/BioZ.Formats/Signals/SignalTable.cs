using BioZ.Formats.Tables;

namespace BioZ.Formats.Signals;

/// <summary>Reads a table with a row for each sample and a column for each signal. A column of words gives annotations.</summary>
internal static class SignalTable
{
    public static SignalFile Read(string path, double? rateHz, TableOptions? options)
    {
        var (name, warnings, budget) = (Path.GetFileName(path), new List<string>(), new SampleBudget(path));
        using var table = TableReader.Open(path, options);
        var head = TableHeadings.Read(table);
        if (!table.Read())
        {
            throw new InvalidDataException($"{name} has no rows of numbers: name a WFDB, EDF, BDF, WAV, CSV or xlsx recording.");
        }

        var titles = TableHeadings.Titles(head, table.CellCount);
        var time = FindTime(titles, rateHz, name);
        SignalColumn[] columns =
            [.. titles.Index().Where(title => title.Index != time?.Column)
                .Select(title => new SignalColumn(title.Index, title.Item))];
        var emptyRows = new EmptyRows();
        var rows = ReadRows(table, time, columns, emptyRows, budget, warnings);
        warnings.AddRange(rateHz is not null && emptyRows.Warning is { } shifted ? [shifted] : []);
        Array.ForEach(columns, column => column.ThrowIfMixed());
        if (rows == 0 || (rateHz is null && time!.TimesS[^1] - time.TimesS[0] < rows / SignalFile.MaxRateHz))
        {
            throw new InvalidDataException($"The time in {name} never advances: correct the column, or give the sample rate.");
        }

        var axis = rateHz is { } given
            ? new TimeAxis(given, [.. Enumerable.Range(0, rows).Select(row => (double)row)])
            : TimeAxis.Fit(time!.TimesS, warnings);
        SignalColumn[] signals = [.. columns.Where(column => column is { Numbers: > 0, Words: 0, IsCounter: false })];
        if (rateHz is null)
        {
            CheckGaps(time!, axis, signals.Length, budget, warnings);
        }

        if (axis.Places.Skip(1).Where((place, row) => place == axis.Places[row]).Count() is var repeats and > 0)
        {
            warnings.Add($"{repeats} rows repeat the time of the row before, and replace it.");
        }

        warnings.AddRange(
            table.Layout.OtherSheets.Select(sheet => $"Sheet '{sheet}' was not read, only '{table.Layout.Sheet}'."));
        var labels = columns.Where(column => column.HoldsLabels).ToList();
        warnings.AddRange(labels.Where(column => column.Words + column.Numbers > SignalColumn.MaxLabels).Select(column =>
            $"Column '{column.Title.Name}' has more than {SignalColumn.MaxLabels} labels; the later ones were left out."));
        warnings.AddRange(columns.Except(labels)
            .Where(column => column.Title.Name.Length > 0 && (column.Numbers == 0 || column.Words > 0))
            .Select(column => $"Column '{column.Title.Name}' holds no signal, and was left out."));
        return new SignalFile(
            signals.Select(column => Place(column, axis, budget)),
            labels.SelectMany(column => column.Labels)
                .Select(label => new Annotation(axis.Places[label.Row] / axis.RateHz, 0, label.Text)),
            warnings, time?.Start);
    }

    /// <summary>A step that outlasts all the samples together is more often a wrong time than a pause.</summary>
    private static void CheckGaps(TimeColumn time, TimeAxis axis, int signals, SampleBudget budget, List<string> warnings)
    {
        var jump = FormattableString.Invariant(
            $"At line {time.LongestStep.Line} the time jumps ahead by {time.LongestStep.LengthS:G6} s");
        budget.CheckGaps(
            (axis.Places[^1] + 1) * signals, (double)axis.Places.Length * signals,
            $"{jump}: correct that time, or split the file there.");
        if (time.LongestStep.LengthS > axis.Places.Length / axis.RateHz)
        {
            warnings.Add($"{jump}, which is longer than all the samples together. That stretch was read as a gap.");
        }
    }

    private static TimeColumn? FindTime(ColumnTitle[] titles, double? rateHz, string name)
    {
        if (Array.FindIndex(titles, title => title.SecondsPerUnit() is not null) is var column and >= 0)
        {
            return new TimeColumn(column, titles[column].SecondsPerUnit()!.Value);
        }

        return rateHz is not null
            ? null
            : throw new InvalidDataException(
                $"{name} has no time column: head one 'time_s' or 'Time [ms]', or give the sample rate.");
    }

    private static int ReadRows(
        TableReader table, TimeColumn? time, SignalColumn[] columns, EmptyRows emptyRows, SampleBudget budget,
        List<string> warnings)
    {
        var (rows, skipped, firstSkipped, width) = (0, 0, 0, columns.Length + (time is null ? 0 : 1));
        do
        {
            emptyRows.NoteFilledLine(table.Line);
            if (table.CellCount > width && table.TryNumber(width, out _))
            {
                throw table.Problem(
                    $"there are more numbers than the table's {width} columns; check the separator and the decimal mark.");
            }

            // A repeated heading, a comment, a row of totals, or a last row that was cut off.
            var isCut = table.RowMayBeCut && table.WrittenCellCount < width && rows > 0;
            if (isCut || !(time?.TryAdd(table) ?? (table.IsMissing(0) || table.HasNumber())))
            {
                if (rows == 0 && time is not null)
                {
                    throw table.NotANumber(time.Column);
                }

                firstSkipped = skipped++ == 0 ? table.Line : firstSkipped;
                continue;
            }

            // Reading takes a few times the memory of the result.
            budget.Check(4.0 * ++rows * width);
            foreach (var column in columns)
            {
                column.Add(table);
            }
        }
        while (table.Read());

        warnings.AddRange(
            skipped == 0 ? [] : [$"Rows that are not samples were left out: {skipped}, the first at line {firstSkipped}."]);
        return rows;
    }

    private static Signal Place(SignalColumn column, TimeAxis axis, SampleBudget budget)
    {
        var samples = budget.Take(axis.Places[^1] + 1);
        for (var row = 0; row < axis.Places.Length; row++)
        {
            samples[(int)axis.Places[row]] = column.Values[row];
        }

        return new Signal(column.Title.Name, column.Title.Unit, axis.RateHz, samples);
    }
}
