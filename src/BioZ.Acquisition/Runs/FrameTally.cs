using BioZ.Acquisition.Runs;
using BioZ.Instruments.Modules.Samples;

namespace BioZ.Acquisition.Streams;

/// <summary>One module's stream of samples at one moment.</summary>
/// <param name="Frames">Of all its channels, since it was last switched on.</param>
/// <param name="BacklogMs">Samples that have reached this machine and still wait to be read.</param>
/// <param name="Drops">How often the connection was lost and taken up again.</param>
public sealed record StreamReading(string Module, long Frames, double BacklogMs, int Drops);

/// <summary>Adds up frames over runs and streams as they come and go, at no cost to the way of the samples.</summary>
public sealed class FrameTally
{
    private Dictionary<SampleStream, long> _counted = [];
    private (Run? Run, long Frames) _lost;

    public long Frames { get; private set; }
    public long LostFrames { get; private set; }

    /// <summary>Empty unless a run is going on.</summary>
    public IReadOnlyList<StreamReading> Streams { get; private set; } = [];

    /// <summary>For one thread at a time.</summary>
    public void Observe(Run? run)
    {
        var streams = (run?.Sources.Modules?.ActiveModules ?? [])
            .Select(active => (active.Stream, Reading: Read(active.Facts.Id, active.Stream))).ToList();
        Frames += streams.Sum(each => each.Reading.Frames - _counted.GetValueOrDefault(each.Stream));
        _counted = streams.ToDictionary(each => each.Stream, each => each.Reading.Frames);
        Streams = run?.EndReason is null ? streams.ConvertAll(each => each.Reading) : [];

        var lostFrames = run?.LostFrames ?? 0;
        LostFrames += lostFrames - (_lost.Run == run ? _lost.Frames : 0);
        _lost = (run, lostFrames);
    }

    private static StreamReading Read(string module, SampleStream stream) =>
        new(module, stream.Frames, stream.BacklogMs, stream.Drops);
}
