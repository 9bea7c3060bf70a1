using BioZ.Impedance;
using BioZ.Storage.Sessions;

namespace BioZ.Web.Sessions.Exports;

/// <summary>Gives each value of a track its EDF+ signal. A tone that outlasts a change of tones keeps its signals.</summary>
internal sealed class EdfLayout
{
    private const int MaxLabelLength = 16;

    private readonly Dictionary<object, int> _inputs = [];
    private readonly OrderedDictionary<object, EdfColumn> _columns = [];
    private readonly HashSet<string> _labels = [];

    public IEnumerable<EdfColumn> Columns => _columns.Values;

    /// <summary>The track's values in their order, then R0, Rinf, fc and alpha if asked for, then its flags.</summary>
    public EdfColumn[] Place(TrackSlice part, bool withCole)
    {
        var track = part.Track;
        var key = (track.Module, track.Channel, track.Kind, track.Signal, track.Unit, part.RateHz);
        _inputs.TryAdd(key, _inputs.Count + 1);
        var (input, placed) = (_inputs[key], new List<EdfColumn>());
        void Add(string label, string unit, string what, bool holdsFlags = false)
        {
            // An imported sweep may visit a frequency twice.
            var repeat = 0;
            while (_columns.TryGetValue((input, what, repeat), out var taken) && placed.Contains(taken))
            {
                repeat++;
            }

            if (!_columns.TryGetValue((input, what, repeat), out var column))
            {
                column = new EdfColumn(
                    _columns.Count, Unique(label), unit, $"{track.Module}/{track.Channel} {what}", part, holdsFlags);
                _columns.Add((input, what, repeat), column);
            }

            placed.Add(column);
        }

        foreach (var tone in track.Tones)
        {
            var hertz = Quantity.Format(tone.FrequencyHz, "Hz", 6).Replace(" ", "", StringComparison.Ordinal);
            var where = $"at {tone.FrequencyHz} Hz{(track.Kind == TrackKind.Transfer ? $" from {tone.SourceModule}" : "")}";
            Add($"R{input} {hertz}", "Ohm", $"resistance {where}");
            Add($"X{input} {hertz}", "Ohm", $"reactance {where}");
        }

        if (track.Kind == TrackKind.Baseband)
        {
            Add($"{track.Signal} {input}", track.Unit, track.Signal);
        }

        if (withCole)
        {
            foreach (var (name, unit) in ((string, string)[])[("R0", "Ohm"), ("Rinf", "Ohm"), ("fc", "Hz"), ("alpha", "")])
            {
                Add($"Cole{input} {name}", unit, $"Cole {name}");
            }
        }

        Add($"Flags{input}", "", $"quality flags; {(int)FrameQuality.Missing} is no data", holdsFlags: true);
        return [.. placed];
    }

    private string Unique(string label)
    {
        for (var copy = 1; ; copy++)
        {
            var suffix = copy == 1 ? "" : $"#{copy}";
            var candidate = label[..Math.Min(label.Length, MaxLabelLength - suffix.Length)] + suffix;
            if (_labels.Add(candidate))
            {
                return candidate;
            }
        }
    }
}
