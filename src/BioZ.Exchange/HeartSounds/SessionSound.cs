using BioZ.Acquisition.Vitals;
using BioZ.Analysis.Vitals;
using BioZ.Cardio.HeartSounds.Denoising;
using BioZ.Impedance;
using BioZ.Storage.Sessions;

namespace BioZ.Exchange.HeartSounds;

/// <summary>The microphones of a stored session, from a time on and for as long as a comparison may be.</summary>
public sealed record SessionSound(string SessionId, int MainTrack, int? ReferenceTrack, double FromS)
{
    private const int BlockRows = 8192;

    /// <summary>Whatever is fast enough and not named like something else, since a file names its signals as it likes.</summary>
    internal static List<Track> TracksIn(SessionReader session) => [.. session.Tracks.Where(track =>
        track is { Kind: TrackKind.Baseband, RateHz: >= HeartSoundDenoiser.MinRateHz }
        && track is { Axis: TrackAxis.Regular, Width: 1 }
        && SignalTypes.Guess(track.Signal, track.Unit).CanPlay(VitalRole.Sound))];

    /// <summary>Scaled so that the highest sample is half of full scale. Missing and unusable samples are gaps.</summary>
    internal Microphones MicrophonesIn(SessionReader session)
    {
        Track[] tracks = [.. new[] { MainTrack, ReferenceTrack }.OfType<int>().Select(id =>
            TracksIn(session).Find(track => track.Id == id)
            ?? throw new InvalidRequestException("The session has no such sound channel: choose another."))];
        var rateHz = tracks[0].RateHz;
        if (tracks[^1].RateHz != rateHz)
        {
            throw new InvalidRequestException("The two channels differ in rate: choose a reference recorded with the main one.");
        }

        var (first, end) = ((long)Math.Round(FromS * rateHz), session.EndRow(tracks[0]));
        if (first < 0 || first >= end)
        {
            throw new InvalidRequestException($"The sound lasts from 0 to {end / rateHz:0.###} s: start within that.");
        }

        end = Math.Min(end, first + Math.Min(SoundComparison.MaxFrames, (long)(SoundComparison.MaxSeconds * rateHz)));
        var peak = tracks.SelectMany(track => session.Envelope(track, 0, default, first, end, bins: 2))
            .Select(bin => Math.Max(Math.Abs(bin.Min), Math.Abs(bin.Max))).Where(level => level > 0).DefaultIfEmpty(1).Max();
        return new Microphones(rateHz, end - first, tracks.Length > 1, [], listen =>
        {
            var (main, reference) = (new float[BlockRows], new float[BlockRows]);
            for (var row = first; row < end; row += BlockRows)
            {
                var count = (int)Math.Min(BlockRows, end - row);
                listen(
                    Read(tracks[0], row, main.AsSpan(0, count)),
                    tracks.Length > 1 ? Read(tracks[1], row, reference.AsSpan(0, count)) : []);
            }
        });

        Span<float> Read(Track track, long from, Span<float> samples)
        {
            samples.Fill(float.NaN);
            foreach (var block in session.Blocks(track, from, from + samples.Length))
            {
                for (var row = Math.Max(from, block.FirstRow); row < Math.Min(from + samples.Length, block.EndRow); row++)
                {
                    var at = (int)(row - block.FirstRow);
                    samples[(int)(row - from)] =
                        (block.Quality[at] & FrameQuality.Unusable) == 0 ? (float)(block.Values[at] / (2 * peak)) : float.NaN;
                }
            }

            return samples;
        }
    }
}
