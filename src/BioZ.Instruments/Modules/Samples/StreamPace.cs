namespace BioZ.Instruments.Modules.Samples;

/// <summary>What keeps a module's samples from arriving as fast as they are measured.</summary>
internal enum Bottleneck
{
    None,

    /// <summary>This host reads every byte at once, and waits for more.</summary>
    Link,

    /// <summary>Samples that have reached this host wait to be read.</summary>
    Host,
}

/// <summary>Tells a stream that cannot keep up from one that is catching up after an interruption.</summary>
internal sealed class StreamPace
{
    // A module keeps two seconds, so the verdict comes before the first frame is lost.
    private const double LateMs = 500;
    private const int TrialMs = 1000;

    private const double PromptMs = 200;
    private const double CatchingUpMs = 50;

    // A reader that keeps up leaves less than a packet in its socket.
    private const double WaitingMs = 10;

    private Trial? _trial;

    /// <summary>Once found, it holds until the samples are prompt again.</summary>
    public Bottleneck Bottleneck { get; private set; }

    /// <param name="lateMs">How much longer than usual the newest packet took to arrive.</param>
    /// <param name="backlogMs">Gives the samples that wait in the socket. It is asked only while the stream is late.</param>
    public void Observe(long nowMs, double lateMs, int packets, Func<double> backlogMs)
    {
        if (lateMs < LateMs || Bottleneck != Bottleneck.None)
        {
            (_trial, Bottleneck) = (null, lateMs < PromptMs ? Bottleneck.None : Bottleneck);
            return;
        }

        var trial = _trial ??= new Trial(nowMs, lateMs, packets);
        trial.Looks++;
        trial.LooksWithBacklog += backlogMs() > WaitingMs ? 1 : 0;
        if (nowMs - trial.FromMs < TrialMs)
        {
            return;
        }

        // A stream that has stopped altogether is a matter for the watchdog.
        if (packets != trial.Packets && lateMs > trial.LateMs - CatchingUpMs)
        {
            Bottleneck = 2 * trial.LooksWithBacklog > trial.Looks ? Bottleneck.Host : Bottleneck.Link;
        }

        _trial = null;
    }

    private sealed record Trial(long FromMs, double LateMs, int Packets)
    {
        public int Looks { get; set; }
        public int LooksWithBacklog { get; set; }
    }
}
