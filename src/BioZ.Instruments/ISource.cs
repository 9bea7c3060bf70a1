using BioZ.Storage.Sessions;

namespace BioZ.Instruments;

/// <summary>What a run gives each of its sources.</summary>
/// <param name="Tracks">Where its values and events go.</param>
/// <param name="Gate">The only way to switch one of its outputs on.</param>
/// <param name="Finishing">Cancelled when a person asks for the run to end after the sweep that is going on.</param>
public sealed record SourceContext(TrackSink Tracks, OutputGate Gate, TimeProvider Time, CancellationToken Finishing);

/// <summary>Anything that gives timed values to a run: a rack of modules, a bench meter, a stream from another program.</summary>
/// <remarks>
/// The run stores its audit entry, calls <see cref="StartAsync"/> and then <see cref="MeasureAsync"/>, sees the outputs off, and
/// disposes of the source.
/// </remarks>
public interface ISource : IAsyncDisposable
{
    /// <summary>The instruments behind it, as a session lists them.</summary>
    IReadOnlyList<SessionModule> Instruments { get; }

    /// <summary>Its settings in whole sentences, for the audit log and for each session.</summary>
    string Description { get; }

    /// <summary>Everything that it may switch on. Empty for a source that only listens.</summary>
    IReadOnlyList<PlannedOutput> Outputs => [];

    /// <summary>
    /// How much of a planned amount it has measured, such as "Whole sweeps: 3 of 10."; null if nothing is left.
    /// </summary>
    string? Shortfall => null;

    /// <summary>Sets the instruments up. An exception from here refuses the start.</summary>
    Task StartAsync() => Task.CompletedTask;

    /// <summary>Writes its tracks until it has measured all that was planned, or <see cref="OutputGate.Ended"/> is set.</summary>
    /// <remarks>The run ends when all its sources have returned. An exception ends it at once, with an alarm.</remarks>
    /// <param name="startMs">
    /// The run time at which measuring begins. A session that is recorded throughout counts from it.
    /// </param>
    Task MeasureAsync(double startMs);
}

/// <summary>Lets a recording know how far a source has got, so that it can account for every row up to its end.</summary>
/// <remarks>A source that cannot tell need not implement it. The recording then goes by the rows that were written.</remarks>
internal interface IRowAccounting
{
    /// <summary>One past the last frame that was measured, once the run has ended.</summary>
    long MeasuredEnd { get; }

    /// <summary>Whether every row before that frame has been written, or is known never to come.</summary>
    bool HasDelivered(long endFrame);

    /// <summary>
    /// Whether a sweep or scan that began before that frame is unfinished. A recording waits for it however long.
    /// </summary>
    bool IsWithinPass(long endFrame) => false;

    /// <summary>A recording begins or ends at that frame, so no sweep or scan should reach across it.</summary>
    void BeginPassAt(long frame)
    {
    }

    /// <summary>The gaps that are still open at that frame.</summary>
    IEnumerable<SessionEvent> OpenGaps(long endFrame, bool hasRunEnded) => [];
}
