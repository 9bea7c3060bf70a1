using System.Numerics;
using BioZ.Benchmarks.Load;
using BioZ.Emulator;
using BioZ.Storage.Sessions;

namespace BioZ.Benchmarks.Endurance;

/// <param name="Flagged">Stored, with a flag that says that they do not describe the load.</param>
/// <param name="Steps">The steps in the loads whose times were compared between modules.</param>
internal sealed record FrameCount(long Right, long Flagged, long InGaps, int Gaps, int Steps)
{
    public override string ToString() =>
        $"{Right:N0} frames right, {Flagged:N0} flagged, {InGaps:N0} in {Gaps} gaps with a cause; {Steps:N0} steps in line.";
}

/// <summary>Holds a soak's session against the truth: each frame has its load's value at its time, or lies in a gap.</summary>
internal sealed class FrameCheck
{
    /// <summary>By so much all loads rise together now and then.</summary>
    public const double Step = 0.1;

    public static readonly TimeSpan StepDuration = TimeSpan.FromMilliseconds(200);

    // Noise and warm-up drift are a few tenths of this, and neighbours' loads differ by three times as much.
    private const double Tolerance = 0.01;
    private const int MaxSkewFrames = 2;

    // No fault of the soak keeps a module away for more than a few seconds.
    private const int MaxGapMs = 60_000;

    private readonly List<(long Row, string Module)> _rises = [];

    public FrameCheck(SessionReader session, VirtualRack rack, double leastS)
    {
        var frames = session.Tracks.Max(session.EndRow);
        var gaps = session.Events().Where(each => each.Kind is SessionEventKind.Gap or SessionEventKind.Pause).ToList();
        foreach (var (place, module) in rack.Modules.Select(module => module.Identity.SerialNumber).Index())
        {
            var stretches = gaps.Where(gap => gap.Module == module && gap.Text != "")
                .Select(gap => (From: (long)gap.TimeMs, To: (long)(gap.TimeMs + gap.DurationMs))).ToList();
            var inGaps = stretches.Sum(gap => gap.To - gap.From);
            Count = Count with { InGaps = Count.InGaps + inGaps, Gaps = Count.Gaps + stretches.Count };
            Faults.AddRange(gaps.Where(gap => gap.Module == module && gap.DurationMs > MaxGapMs)
                .Select(gap => $"{module} stayed away for {gap.DurationMs:F0} ms from {gap.TimeMs:F0} ms. {gap.Text}"));
            foreach (var track in session.Tracks.Where(track => track.Module == module))
            {
                stretches.AddRange(CheckValues(session, track, place));
            }

            RequireCovered(module, stretches, frames);
        }

        RequireRisesInLine();
        if (frames < 999 * leastS || Count.Right < 0.8 * frames * rack.Modules.Count || Count.Gaps == 0 || Count.Steps == 0)
        {
            Faults.Add("Too little was recorded, or too little went wrong, to prove anything.");
        }
    }

    public FrameCount Count { get; private set; } = new(0, 0, 0, 0, 0);
    public List<string> Faults { get; } = [];

    private List<(long From, long To)> CheckValues(SessionReader session, Track track, int place)
    {
        var stored = new List<(long From, long To)>();
        Complex[] truth = [.. track.Tones.Select(tone => LoadedLab.LoadOf(place).Spectrum(tone.FrequencyHz))];
        var (right, flagged, lastLow, lastBetween) = (0L, 0L, long.MinValue, long.MinValue);
        foreach (var block in session.Blocks(track))
        {
            stored.Add((block.FirstRow, block.EndRow));
            for (var row = block.FirstRow; row < block.EndRow; row++)
            {
                var quality = block.Quality[(int)(row - block.FirstRow)];
                if ((quality & FrameQuality.Unusable) != 0)
                {
                    flagged++;
                    continue;
                }

                // A step begins or ends within one frame, which then lies between the two levels.
                var rise = RiseOf(block.Values.Slice((int)(row - block.FirstRow) * track.Width, track.Width), truth);
                var isBetween = rise is > Tolerance and < Step - Tolerance;
                if (rise is not (>= -Tolerance and <= Step + Tolerance) || (isBetween && lastBetween == row - 1))
                {
                    Faults.Add($"{track.Module} has a wrong value at {row} ms.");
                    return stored;
                }

                if (rise > Step / 2 && lastLow == row - 1 && !quality.HasFlag(FrameQuality.Unsynchronised))
                {
                    _rises.Add((row, track.Module));
                }

                (right, lastLow, lastBetween) = (right + 1, rise > Step / 2 ? lastLow : row, isBetween ? row : lastBetween);
            }
        }

        Count = Count with { Right = Count.Right + right, Flagged = Count.Flagged + flagged };
        return stored;
    }

    /// <summary>By what fraction a frame is above its load; NaN unless its tones agree on that and have their phases.</summary>
    private static double RiseOf(ReadOnlySpan<float> ohms, Complex[] truth)
    {
        var level = (new Complex(ohms[0], ohms[1]) / truth[0]).Real;
        for (var tone = 0; tone < truth.Length; tone++)
        {
            if (!(((new Complex(ohms[2 * tone], ohms[(2 * tone) + 1]) / truth[tone]) - level).Magnitude <= Tolerance))
            {
                return double.NaN;
            }
        }

        return level - 1;
    }

    private void RequireCovered(string module, List<(long From, long To)> stretches, long frames)
    {
        var reached = 0L;
        foreach (var (from, to) in stretches.Order().Append((frames, frames)))
        {
            if (from != reached)
            {
                Faults.Add($"{module} is {(from > reached ? "not" : "twice")} accounted for between {reached} and {from} ms.");
            }

            reached = to;
        }
    }

    private void RequireRisesInLine()
    {
        var first = (Row: long.MinValue / 2, Module: "");
        foreach (var rise in _rises.Order())
        {
            first = rise.Row - first.Row > 4 * StepDuration.TotalMilliseconds ? rise : first;
            if (rise.Row - first.Row > MaxSkewFrames)
            {
                Faults.Add($"{rise.Module} has a step at {rise.Row} ms that {first.Module} has at {first.Row} ms.");
            }
        }

        Count = Count with { Steps = _rises.Count };
    }
}
