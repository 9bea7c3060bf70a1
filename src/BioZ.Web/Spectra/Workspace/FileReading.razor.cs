using System.Collections.Immutable;
using BioZ.Exchange.Spectra;
using BioZ.Formats.Spectra;
using BioZ.Formats.Tables;
using BioZ.Impedance;
using BioZ.Storage.Sessions;
using BioZ.Web.LongWork;
using Microsoft.AspNetCore.Components;

namespace BioZ.Web.Spectra.Workspace;

/// <summary>Shows how an opened file is understood, takes corrections, and imports it.</summary>
public partial class FileReading
{
    private static readonly string[] Encodings =
        ["utf-8", "utf-16", "windows-1250", "windows-1251", "windows-1252", "shift_jis", "gb2312", "macintosh"];

    private readonly WatchedWork _import = new();
    private Action? _endRereading;
    private ImmutableDictionary<string, string> _asked = [];
    private string _subject = "";
    private string _note = "";

    [Parameter, EditorRequired]
    public WorkspaceEntry Entry { get; set; } = null!;

    [Inject]
    private SpectrumLibrary Library { get; set; } = null!;

    /// <summary>Kept here, since an import takes it from the entry before this panel is gone.</summary>
    private OpenedFile File { get; set; } = null!;

    private TableLayout? Table => File.Content?.Interpretation.Table ?? File.Preview?.Layout;

    protected override void OnInitialized() => (File, _asked) = (Entry.File!, Entry.File!.Corrections);

    private static bool? IsPolar(ColumnRole? role) =>
        role is null or ColumnRole.Frequency ? null : role is ColumnRole.Magnitude or ColumnRole.Phase;

    private bool Applies(ReadCorrection correction) => correction.Name switch
    {
        _ when _asked.ContainsKey(correction.Name) => true,
        "sheet" => Table?.Sheet is not null,
        "encoding" or "separator" => Table?.Sheet is null,
        _ => correction.Role is null || Headings().Count > 0,
    };

    private string Automatic(ReadCorrection correction) => File.Content is null || _asked.ContainsKey(correction.Name)
        ? "Automatic"
        : correction.Found(File.Content.Interpretation) ?? "Not used";

    private List<string> Headings()
    {
        var read = File.Content?.Interpretation;
        var named = read?.Headings ?? File.Preview?.Headings ?? [];
        var lastUsed = read is null ? 0 : read.Columns.Max(column => column.Number);
        var count = lastUsed is { } last ? Math.Min(Math.Max(named.Count, last), TablePreview.MaxColumns) : 0;
        return [.. Enumerable.Range(0, count)
            .Select(column => $"{column + 1}: {named.ElementAtOrDefault(column)}".TrimEnd(':', ' '))];
    }

    private IEnumerable<(string Value, string Text)> Choices(ReadCorrection correction)
    {
        IEnumerable<string> words = correction.Name switch
        {
            "encoding" => Encodings,
            "sheet" when Table is { Sheet: { } sheet } => [sheet, .. Table.OtherSheets],
            _ => correction.Choices,
        };
        var offered = correction.Role is null
            ? words.Select(word => (word, word))
            : Headings().Select((heading, column) => ($"{column + 1}", heading));
        return _asked.TryGetValue(correction.Name, out var chosen)
            ? offered.Append((chosen, chosen)).DistinctBy(choice => choice.Item1)
            : offered;
    }

    /// <summary>Headings and then the first points as understood; or the file's own cells, while it is not understood.</summary>
    private IEnumerable<IReadOnlyList<string>> FirstRows() => Entry.Loaded?.Spectrum is { } spectrum
        ?
        [
            ["Frequency", "Real", "Imaginary"],
            .. spectrum.FrequenciesHz.Zip(spectrum.ImpedancesOhms).Take(3).Select(point => new[]
            {
                Quantity.Format(point.First, "Hz", 6), Quantity.Format(point.Second.Real, "Ω", 6),
                Quantity.Format(point.Second.Imaginary, "Ω", 6),
            }),
        ]
        : [Headings(), .. File.Preview?.Rows ?? []];

    private List<OpenedFile> ReadableFiles() =>
        [.. Workspace.Entries.Select(entry => entry.File).OfType<OpenedFile>()
            .Where(file => file.Content is not null).Distinct()];

    private Task CorrectAsync(ReadCorrection correction, string? value)
    {
        // A spectrum is read from its parts or from magnitude and phase, so choosing one form drops the other.
        var rivals = ReadCorrection.All.Where(other => IsPolar(other.Role) is { } polar && IsPolar(correction.Role) == !polar);
        return ReadAsync(string.IsNullOrEmpty(value)
            ? _asked.Remove(correction.Name)
            : _asked.RemoveRange(rivals.Select(rival => rival.Name)).SetItem(correction.Name, value));
    }

    private async Task ReadAsync(ImmutableDictionary<string, string> corrections)
    {
        // A newer correction ends the reading under the older.
        _endRereading?.Invoke();
        using var reading = new CancellationTokenSource();
        (_asked, _endRereading) = (corrections, reading.Cancel);
        var corrected = await GetAsync(_ => File.Corrected(corrections, reading.Token));
        _endRereading = reading.IsCancellationRequested ? _endRereading : null;
        if (corrected is not null && !reading.IsCancellationRequested)
        {
            Workspace.EntriesOf(File).ForEach(entry => entry.Show(corrected, entry.Number));
            File = corrected;
            await Changed.InvokeAsync();
        }
    }

    private async Task ImportAsync(List<OpenedFile> files)
    {
        await _import.RunAsync(StateHasChanged, cancel => ImportEachAsync(files, cancel));
        await Changed.InvokeAsync();
    }

    private async Task<bool> ImportEachAsync(List<OpenedFile> files, CancellationToken cancel)
    {
        var notes = new SessionNotes(_subject, Notes: _note);
        foreach (var (done, file) in files.Index())
        {
            _import.Report($"Storing {file.Name}…", done == 0 ? null : (double)done / files.Count);
            var entries = Workspace.EntriesOf(file);
            var numbers = entries.ConvertAll(entry => entry.Number);
            List<LoadedSpectrum> stored = [];
            var isDone = !cancel.IsCancellationRequested && await RunAsync(
                actor =>
                {
                    var id = Library.Import(actor, file.Name, file.Content!, notes).SessionId;
                    stored = numbers.ConvertAll(number => Library.Load(actor, new SpectrumAddress(id, number)));
                },
                $"Imported {file.Name}.");
            if (!isDone)
            {
                return false;
            }

            entries.Zip(stored).ToList().ForEach(each => each.First.Show(each.Second));
        }

        return true;
    }
}
