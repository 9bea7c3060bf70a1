using BioZ.Acquisition.Vitals;
using BioZ.Analysis.Measures;
using BioZ.Storage.Sessions;

namespace BioZ.Analysis.Vitals;

/// <summary>A live analysis that can go on for days in bounded memory.</summary>
/// <remarks>An analysis keeps every beat. So a second one starts beside it, and takes over once it has seen enough.</remarks>
internal sealed class RollingVitals(VitalSignals signals, VitalsSetup setup, long originS) : MeasureState
{
    // The longest window, and some seconds for the detector to learn the signal.
    public const int HandOverS = LiveWindows.VariabilityS + 20;

    private VitalsSetup _setup = setup;
    private VitalsAnalysis _shown = new(signals, setup, originS, isLive: true);
    private VitalsAnalysis? _next;

    internal override object? Findings => _shown.Findings;

    public override bool Reads(Track track) => _shown.Reads(track);

    public override void Add(Stretch stretch, IEnumerable<Block> blocks)
    {
        if (stretch.FromS - (_next ?? _shown).OriginS >= HandOverS)
        {
            (_shown, _next) = (_next ?? _shown, new VitalsAnalysis(signals, _setup, (long)stretch.FromS, isLive: true));
        }

        _shown.Add(stretch, blocks);
        _next?.Add(stretch, blocks);
    }

    public override IReadOnlyList<MeasureResult> Summarize() => _shown.Summarize();

    internal override bool TryChange(object settings)
    {
        var isChanged = _shown.TryChange(settings) && _next?.TryChange(settings) != false;
        _setup = isChanged ? (VitalsSetup)settings : _setup;
        return isChanged;
    }
}
