using System.Runtime.CompilerServices;
using System.Text.Json.Serialization;
using BioZ.Acquisition.Live;
using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Safety;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;
using BioZ.Web.Accounts;
using Microsoft.AspNetCore.SignalR;

namespace BioZ.Web.Live;

/// <summary>Consecutive rows of one track, all of one quality.</summary>
/// <param name="Kind"><c>impedance</c>, <c>transfer</c> or <c>baseband</c>.</param>
/// <param name="FirstRow">At <paramref name="RateHz"/>, from the run's origin. A jump from the rows before is a gap.</param>
/// <param name="Values">Row after row: resistance and reactance in ohms for each frequency, or a sample for each column.</param>
public sealed record LiveRows(
    string RunId, string Module, int Channel, string Kind, string Signal, double RateHz, double[] FrequenciesHz, long FirstRow,
    float[] Values, string[] Flags)
{
    /// <summary>How much later than <c>FirstRow / RateHz</c> the rows begin, if at all.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public double OffsetS { get; init; }

    /// <summary>For stamped rows, the time of each since the run's origin.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double[]? TimesS { get; init; }
}

/// <summary><c>/hubs/live</c>, for scripts. Each stream reads for itself, so a stalled one holds up no other.</summary>
internal sealed class LiveHub(Experiment experiment, Interlock interlock, Access access, TimeProvider time) : Hub
{
    public const string Route = "/hubs/live";
    private const double MaxBehindS = 2;
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(50);

    private Actor Actor => access.ActorOf(Context.User);

    /// <summary>Every frame from now on, twenty times a second, across runs. A reader over two seconds behind skips.</summary>
    /// <param name="modules">Serial numbers; null for all.</param>
    public async IAsyncEnumerable<LiveRows[]> Frames(string[]? modules, [EnumeratorCancellation] CancellationToken cancel)
    {
        var cursors = new ConditionalWeakTable<LiveTrack, StrongBox<long>>();
        var run = experiment.Run;
        var shown = TracksOf(run);
        foreach (var (_, live) in shown)
        {
            cursors.Add(live, new StrongBox<long>(live.EndRow));
        }

        using var timer = new PeriodicTimer(Interval, time);
        do
        {
            if (!Actor.Has(Roles.Any))
            {
                yield break;
            }

            // The tracks of the last look are read once more, or the last sweep of a track or a run could be lost.
            var earlier = shown.Concat(TracksOf(run)).ToList();
            shown = TracksOf(run = experiment.Run);
            LiveRows[] rows = [.. earlier.Union(shown).Where(each => modules is null || modules.Contains(each.Live.Track.Module))
                .SelectMany(each => NewRows(each.RunId, each.Live, cursors.GetOrCreateValue(each.Live)))];
            if (rows.Length > 0)
            {
                yield return rows;
            }
        }
        while (await timer.WaitForNextTickAsync(cancel));
    }

    /// <summary>STOP.</summary>
    public void Stop() => interlock.Stop(Actor);

    /// <summary>The rows since the cursor, which moves on. The newest row is always among them, however long it lasts.</summary>
    internal static List<LiveRows> NewRows(string runId, LiveTrack live, StrongBox<long> cursor)
    {
        var (track, endRow) = (live.Track, live.EndRow);

        // Stamped rows come in bursts, so only the ring's length limits them.
        var mostRows = track.Axis == TrackAxis.Stamped ? endRow : (long)Math.Ceiling(MaxBehindS * track.RateHz);
        List<LiveRows> messages = [];
        foreach (var block in live.Blocks(track, zeroS: 0, Math.Max(cursor.Value, endRow - mostRows), endRow))
        {
            for (int start = 0, end; start < block.RowCount; start = end)
            {
                var quality = block.Quality[start];
                end = block.Quality[start..].IndexOfAnyExcept(quality) is >= 0 and var same ? start + same : block.RowCount;
                messages.Add(new LiveRows(
                    runId, track.Module, track.Channel, track.Kind.ToString().ToLowerInvariant(), track.Signal, track.RateHz,
                    [.. track.Tones.Select(tone => tone.FrequencyHz)], block.FirstRow + start,
                    [.. block.Values[(start * track.Width)..(end * track.Width)]], [.. quality.Words()])
                {
                    OffsetS = live.OffsetS,
                    TimesS = track.Axis == TrackAxis.Stamped ? [.. block.StampsS[start..end]] : null,
                });
            }
        }

        cursor.Value = endRow;
        return messages;
    }

    private static List<(string RunId, LiveTrack Live)> TracksOf(Run? run) =>
        run is null ? [] : [.. run.Tracks.Select(live => (run.Id, live))];
}
