using BioZ.Storage.Sessions;

namespace BioZ.Analysis.Measures;

/// <summary>Gives one state its rows, step by step, in the same way from a run and from a session.</summary>
/// <param name="isLive">Flags are then remembered for half a minute, and otherwise for the whole range.</param>
internal sealed class MeasureFeeder(MeasureState state, double fromS, bool isLive)
{
    private const int LiveFlagsS = 30;

    private readonly FrameQuality[] _flags = new FrameQuality[isLive ? LiveFlagsS : 1];
    private readonly Dictionary<int, long> _nextRows = [];

    public MeasureState State => state;
    public double ReachedS { get; private set; } = fromS;

    /// <summary>Takes the next step, up to the next whole second or to the end.</summary>
    /// <param name="tracks">Those that the state reads.</param>
    public void Step(ITrackReader reader, IReadOnlyList<Track> tracks, double endS, CancellationToken cancel = default)
    {
        var step = new Stretch(ReachedS, state.TakesRangeAtOnce && !isLive ? endS : Math.Min(endS, Math.Floor(ReachedS) + 1));
        var slot = (int)((long)step.FromS % _flags.Length);
        _flags[slot] = isLive ? FrameQuality.None : _flags[slot];
        var rows = tracks.Select(track => RowsIn(reader, track, step)).ToList();
        state.Add(step, rows.SelectMany(blocks => blocks).Select(block =>
        {
            cancel.ThrowIfCancellationRequested();
            foreach (var quality in block.Quality)
            {
                _flags[slot] |= quality;
            }

            return block;
        }));
        ReachedS = step.ToS;
    }

    /// <summary>The state's results, with what it left to be filled in, and without empty figures.</summary>
    public IEnumerable<MeasureResult> Summarize(IReadOnlyList<Track> tracks)
    {
        string[] inputs = [.. tracks.Select(track => track.InputKey).Distinct()];
        return state.Summarize().Select(result => result with
        {
            Flags = result.Flags == FrameQuality.None ? _flags.Aggregate((all, each) => all | each) : result.Flags,
            Values = [.. result.Values.Select(value => value.Inputs.Count > 0 ? value : value with { Inputs = inputs })],
            Figures = [.. result.Figures.Where(figure => !figure.IsEmpty)],
        });
    }

    /// <summary>It goes on from the row where it stopped, so that none comes twice if a live track's timing wavers.</summary>
    private IEnumerable<Block> RowsIn(ITrackReader reader, Track track, Stretch step)
    {
        var fromRow = _nextRows.TryGetValue(track.Id, out var next) ? next : Math.Max(0, reader.RowFrom(track, step.FromS));
        var toRow = _nextRows[track.Id] = Math.Max(fromRow, reader.RowFrom(track, step.ToS));
        return fromRow < toRow ? reader.Blocks(track, fromRow, toRow).Select(block => block.Trim(fromRow, toRow)) : [];
    }
}
