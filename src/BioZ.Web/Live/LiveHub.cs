using System.Runtime.CompilerServices;
using BioZ.Acquisition;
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
/// <param name="Values">Row after row: resistance and reactance in ohms for each frequency, or one baseband sample.</param>
public sealed record LiveRows(
    string RunId, string Module, int Channel, string Kind, string Signal, double RateHz, double[] FrequenciesHz, long FirstRow,
    float[] Values, string[] Flags);

/// <summary><c>/hubs/live</c>, for scripts. Each stream reads for itself, so a stalled one holds up no other.</summary>
internal sealed class LiveHub(Experiment experiment, Interlock interlock, Access access, TimeProvider time) : Hub
{
    public const string Route = "/hubs/live";
    private const int MaxFramesAtOnce = 2000;
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(50);

    private Actor Actor => access.ActorOf(Context.User);

    /// <summary>Every frame from now on, twenty times a second, across runs. A reader over two seconds behind skips.</summary>
    /// <param name="modules">Serial numbers; null for all.</param>
    public async IAsyncEnumerable<LiveRows[]> Frames(string[]? modules, [EnumeratorCancellation] CancellationToken cancel)
    {
        var cursors = new ConditionalWeakTable<LiveTrack, StrongBox<long>>();
        foreach (var live in experiment.Run?.Tracks ?? [])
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

            if (experiment.Run is not { } run)
            {
                continue;
            }

            var tracks = run.Tracks.Where(live => modules is null || modules.Contains(live.Track.Module));
            LiveRows[] rows = [.. tracks.SelectMany(live => NewRows(run.Id, live, cursors.GetOrCreateValue(live)))];
            if (rows.Length > 0)
            {
                yield return rows;
            }
        }
        while (await timer.WaitForNextTickAsync(cancel));
    }

    /// <summary>STOP.</summary>
    public void Stop() => interlock.Stop(Actor);

    private static IEnumerable<LiveRows> NewRows(string runId, LiveTrack live, StrongBox<long> cursor)
    {
        var (track, endRow) = (live.Track, live.EndRow);
        var firstRow = Math.Max(cursor.Value, endRow - (long)(MaxFramesAtOnce * track.RateHz / Track.FrameRateHz));
        var quality = new FrameQuality[endRow - firstRow];
        var values = new float[quality.Length * track.Width];
        live.Read(firstRow, values, quality);
        cursor.Value = endRow;
        for (int start = 0, length; start < quality.Length; start += length)
        {
            var change = quality.AsSpan(start).IndexOfAnyExcept(quality[start]);
            length = change >= 0 ? change : quality.Length - start;
            if (quality[start] != FrameQuality.Missing)
            {
                yield return new LiveRows(
                    runId, track.Module, track.Channel, track.Kind.ToString().ToLowerInvariant(), track.Signal, track.RateHz,
                    [.. track.Tones.Select(tone => tone.FrequencyHz)], firstRow + start,
                    values[(start * track.Width)..((start + length) * track.Width)], [.. quality[start].Words()]);
            }
        }
    }
}
