using BioZ.Exchange.Spectra;
using Microsoft.AspNetCore.Components;

namespace BioZ.Web.Spectra.Workspace;

/// <summary>One spectrum in the list: which it is, and what can be done with it.</summary>
public partial class SpectrumRow
{
    private int _refusals;
    private int _latestRequest;

    [Parameter, EditorRequired]
    public WorkspaceEntry Entry { get; set; } = null!;

    [Inject]
    private SpectrumLibrary Library { get; set; } = null!;

    private bool CanToggle => Entry.IsShown || Workspace.CanShowMore;

    private int Number => Entry.Loaded?.Address?.Number ?? Entry.Number;

    private int ChosenTrack => Entry.Loaded is { Address: { } address } loaded
        ? loaded.Tracks.ToList().FindIndex(track => (track.Id, track.Source) == (address.TrackId, address.Source))
        : 0;

    private static string[] Facts(LoadedSpectrum loaded) =>
    [
        loaded.Spectrum.Label, loaded.Spectrum.Extent(), loaded.Remark,
        loaded.Spectrum.Count > WorkspaceEntry.MaxPlottedPoints ? $"{WorkspaceEntry.MaxPlottedPoints} of them are drawn" : "",
    ];

    private Task ToggleAsync()
    {
        Entry.IsShown = !Entry.IsShown && Workspace.CanShowMore;
        return Changed.InvokeAsync();
    }

    private Task InspectAsync()
    {
        Workspace.Inspected = Workspace.Inspected == Entry ? null : Entry;
        return Changed.InvokeAsync();
    }

    private Task RemoveAsync()
    {
        Workspace.Remove(Entry);
        return Changed.InvokeAsync();
    }

    private async Task ExportAsync(LoadedSpectrum loaded, string ending) =>
        await SaveAsync(await GetAsync(actor => Library.Export(actor, loaded, ending)));

    // In these two, the field itself says what is wrong with a text that is no number.
    private Task ChooseAsync(double? asked)
    {
        if (asked is double.NaN)
        {
            return Task.CompletedTask;
        }

        var number = (int)Math.Clamp(asked ?? Number, 1, Entry.Loaded?.SpectraInFile ?? 1);
        _refusals += number == asked ? 0 : 1;
        return ShowNumberAsync(Entry, number);
    }

    private Task ChooseTrackAsync(int index) => Entry.Loaded!.Tracks.ElementAtOrDefault(index) is { } track
        ? LoadAsync(new(Entry.Loaded.Address!.SessionId, TrackId: track.Id) { Source = track.Source })
        : Task.CompletedTask;

    private Task LoadRangeAsync(SpectrumAddress address) =>
        address is { FromS: double.NaN } or { ToS: double.NaN } ? Task.CompletedTask : LoadAsync(address);

    private Task AddAnotherAsync()
    {
        var loaded = Entry.Loaded!;
        var added = Workspace.Add(entry => entry.Show(loaded));
        return loaded.SpectraInFile is { } count ? ShowNumberAsync(added, (Number % count) + 1) : Changed.InvokeAsync();
    }

    private Task ShowNumberAsync(WorkspaceEntry entry, int number)
    {
        if (Entry.File is not { } file)
        {
            return LoadAsync(Entry.Loaded!.Address! with { Number = number }, entry);
        }

        entry.Show(file, number);
        return Changed.InvokeAsync();
    }

    private async Task LoadAsync(SpectrumAddress address, WorkspaceEntry? into = null)
    {
        var request = ++_latestRequest;
        if (await GetAsync(actor => Library.Load(actor, address)) is not { } loaded)
        {
            _refusals++;
        }
        else if (request == _latestRequest || (into ?? Entry) != Entry)
        {
            (into ?? Entry).Show(loaded);
        }

        await Changed.InvokeAsync();
    }
}
