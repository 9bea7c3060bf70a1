using System.Numerics;
using BioZ.Impedance.Calibration;
using BioZ.Storage.Sessions;

namespace BioZ.Storage.Calibrations;

/// <summary>Undoes the corrections stored with a track's blocks and applies another calibration's.</summary>
/// <param name="calibration">Null copies the track as it is.</param>
internal sealed class TrackRecalibration(Track track, UsableCalibration? calibration)
{
    // About 8 MB for each commit, whatever the session's length.
    private const int BatchValues = 1 << 21;
    private const int BatchBlocks = 1000;

    private readonly Track _track = calibration is null ? track : track with { CalibrationId = calibration.Record.Id };
    private readonly ToneCalibration[]? _tones =
        calibration is null ? null : [.. track.Tones.Select(tone => calibration.Calibration.For(tone.FrequencyHz))];

    public IEnumerable<IReadOnlyList<Block>> Batches(IEnumerable<Block> blocks) => blocks.Select(Convert)
        .Chunk(Math.Clamp((int)(BatchValues / (track.RateHz * track.Width)), 1, BatchBlocks));

    private Block Convert(Block source)
    {
        var block = source.CopyFor(_track);
        if (_tones is not null)
        {
            Recalibrate(block, _tones);
        }

        return block;
    }

    private void Recalibrate(Block block, ToneCalibration[] tones)
    {
        var (rangeV, temperatureC, _, before) = block.Conditions;
        if (before.Length != tones.Length)
        {
            throw new InvalidDataException(
                $"Track {track.Id} does not hold the corrections that were applied, so it cannot be recomputed.");
        }

        var after = Array.ConvertAll(tones, tone => track.Applicable(tone.At(rangeV, temperatureC)));
        var values = block.Values;
        for (var at = 0; at < values.Length; at += 2)
        {
            var tone = at / 2 % tones.Length;
            var ohms = after[tone].ImpedanceOf(before[tone].ReadingOf(new Complex(values[at], values[at + 1])));
            (values[at], values[at + 1]) = ((float)ohms.Real, (float)ohms.Imaginary);
        }

        var flag = tones.All(tone => tone.Covers(temperatureC)) ? FrameQuality.None : FrameQuality.OutsideTemperature;

        // In such a track the flag says that the source's load was not known, which no other calibration mends.
        var cured = FrameQuality.OutsideTemperature | (track.CorrectsSourceLoad ? 0 : FrameQuality.Uncalibrated);
        foreach (ref var quality in block.Quality)
        {
            quality = (quality & ~cured) | flag;
        }

        block.Conditions = block.Conditions with { Corrections = after };
    }
}
