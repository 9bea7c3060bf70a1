using BioZ.Exchange.Spectra;
using BioZ.Impedance;
using BioZ.Web.Plots;

namespace BioZ.Web.Spectra.Workspace;

/// <summary>The spectra that one Analysis page has open. For that page's thread only.</summary>
public sealed class SpectrumWorkspace
{
    public const int MaxEntries = 50;
    public const long MaxHeldBytes = 256L << 20;

    /// <summary>As many as the plots have colours.</summary>
    public const int MaxShown = 8;

    private readonly List<WorkspaceEntry> _entries = [];
    private (LoadedSpectrum?, FitOutcome?)[] _plottedFrom = [];
    private IReadOnlyList<PlottedSpectrum> _plots = [];

    public IReadOnlyList<WorkspaceEntry> Entries => _entries;
    public List<WorkspaceEntry> Shown => _entries.FindAll(entry => entry is { IsShown: true, Loaded: not null });
    public bool CanShowMore => _entries.Count(entry => entry.IsShown) < MaxShown;

    /// <summary>The entry whose file's reading is on display.</summary>
    public WorkspaceEntry? Inspected { get; set; }

    /// <summary>The settings of the last fit.</summary>
    public FitSettings? Fit { get; set; }

    /// <summary>The same list until something in it changes, so that plots keep their zoom.</summary>
    public IReadOnlyList<PlottedSpectrum> Plots
    {
        get
        {
            (LoadedSpectrum?, FitOutcome?)[] now = [.. Shown.Select(entry => (entry.Loaded, entry.Outcome))];
            if (!now.SequenceEqual(_plottedFrom))
            {
                (_plottedFrom, _plots) = (now, Shown.ConvertAll(entry => entry.ToPlot()));
            }

            return _plots;
        }
    }

    internal AnalysisLink Link => new([.. Shown.Select(entry => entry.Loaded!.Address).OfType<SpectrumAddress>()], Fit);

    /// <exception cref="InvalidRequestException">The page cannot take so much more.</exception>
    public void RequireRoom(int entries, long bytes)
    {
        var held = _entries.Select(entry => entry.File).Distinct().Sum(file => (long)(file?.SizeBytes ?? 0));
        if (_entries.Count + entries > MaxEntries || held + bytes > MaxHeldBytes)
        {
            throw new InvalidRequestException(
                $"The page holds {MaxEntries} spectra and {MaxHeldBytes >> 20} MiB of files. Remove some, or choose fewer.");
        }
    }

    public WorkspaceEntry Add(Action<WorkspaceEntry> fill)
    {
        var entry = new WorkspaceEntry { IsShown = CanShowMore };
        fill(entry);
        _entries.Add(entry);
        return entry;
    }

    public void Remove(WorkspaceEntry entry)
    {
        _entries.Remove(entry);
        Inspected = Inspected == entry ? null : Inspected;
    }

    public List<WorkspaceEntry> EntriesOf(OpenedFile file) => _entries.FindAll(entry => entry.File == file);
}
