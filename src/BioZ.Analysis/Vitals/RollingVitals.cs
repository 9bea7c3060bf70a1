using BioZ.Acquisition.Vitals;
using BioZ.Storage.Sessions;

namespace BioZ.Analysis.Vitals;

/// <summary>A live analysis that can go on for days in bounded memory.</summary>
/// <remarks>An analysis keeps every beat. So a second one starts beside it, and takes over once it has seen enough.</remarks>
internal sealed class RollingVitals(VitalSignals signals, VitalsSetup setup, long originS)
{
    // The longest window, and some seconds for the detector to learn the signal.
    public const int HandOverS = LiveWindows.VariabilityS + 20;

    private VitalsSetup _setup = setup;
    private VitalsAnalysis _shown = new(signals, setup, originS, isLive: true);
    private VitalsAnalysis? _next;

    public long ReachedS => (long)_shown.ReachedS;

    /// <inheritdoc cref="VitalsAnalysis.TryChange"/>
    public bool TryChange(VitalsSetup changed)
    {
        var isChanged = _shown.TryChange(changed) && _next?.TryChange(changed) != false;
        _setup = isChanged ? changed : _setup;
        return isChanged;
    }

    public void Step(Func<Lane, IEnumerable<Block>> blocksOf)
    {
        if (ReachedS - (_next ?? _shown).OriginS >= HandOverS)
        {
            (_shown, _next) = (_next ?? _shown, new VitalsAnalysis(signals, _setup, ReachedS, isLive: true));
        }

        _shown.Step(blocksOf);
        _next?.Step(blocksOf);
    }

    public VitalsResult Summarize() => _shown.Summarize();
}
