using BioZ.Impedance;
using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Exports;

/// <summary>Gives each value of a track its EDF+ signal. A tone that outlasts a change of tones keeps its signals.</summary>
internal sealed class EdfLayout
{
    private const int MaxLabelLength = 16;

    /// <summary>The header counts them in four digits, and the annotations take one.</summary>
    private const int MaxSignals = 9998;

    private readonly Dictionary<object, int> _inputs = [];
    private readonly OrderedDictionary<object, EdfColumn> _columns = [];
    private readonly HashSet<string> _labels = [];

    public IEnumerable<EdfColumn> Columns => _columns.Values;

    /// <summary>The track's values in their order, then R0, Rinf, fc and alpha if asked for, then its flags.</summary>
    public EdfColumn[] Place(EdfPace pace, bool withCole)
    {
        var track = pace.Part.Track;
        var source = $"{track.Module}/{track.Channel}{(track.Electrodes is { } pins ? $" ({pins})" : "")}";
        var key = (track.Module, track.Channel, track.Kind, track.Signal, track.Unit, track.Electrodes, track.ScanStep,
            pace.Part.RateHz, pace.Part.IsStamped, pace.LateS);
        _inputs.TryAdd(key, _inputs.Count + 1);
        var (input, placed) = (_inputs[key], new List<EdfColumn>());
        void Add(string label, string unit, string what, bool holdsFlags = false)
        {
            // A sweep may visit a frequency twice.
            var repeat = 0;
            while (_columns.TryGetValue((input, what, repeat), out var taken) && placed.Contains(taken))
            {
                repeat++;
            }

            if (!_columns.TryGetValue((input, what, repeat), out var column))
            {
                if (_columns.Count == MaxSignals)
                {
                    throw new InvalidRequestException(
                        $"EDF+ holds {MaxSignals} signals, and each tone of each input or pattern takes two. "
                        + "Export one module at a time, or use HDF5.");
                }

                column = new EdfColumn(_columns.Count, Unique(label), unit, $"{source} {what}", pace, holdsFlags);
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

        foreach (var column in track.Kind == TrackKind.Baseband ? track.Columns : [])
        {
            Add($"{column.Name} {input}", column.Unit, column.Name);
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
