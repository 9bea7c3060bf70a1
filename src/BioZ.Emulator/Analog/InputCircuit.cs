using System.Numerics;
using BioZ.Emulator.Control;
using BioZ.Emulator.Loads;
using BioZ.Emulator.Timing;

namespace BioZ.Emulator.Analog;

/// <summary>
/// The tones at one module's converter while no setting changes: its own through its load, and its neighbours'.
/// </summary>
internal sealed class InputCircuit
{
    private readonly Site _site;
    private readonly Source[] _sources;
    private readonly Complex[] _phasors;
    private readonly ToneTable _table;

    public InputCircuit(Site site, long trueNs)
    {
        _site = site;
        (Settings, Surroundings) = (site.Settings.At(trueNs), site.Surroundings.At(trueNs));
        var channel = site.Model.Channels[0];
        VoltsPerCode = Settings.RangeV / (1 << (channel.Bits - 1));
        List<double> frequenciesHz = [];
        _sources = [.. site.Neighbours.Prepend(site).Select(source => Connect(source, trueNs, frequenciesHz))];
        _phasors = new Complex[frequenciesHz.Count];
        _table = new ToneTable(frequenciesHz, channel.SamplesPerFrame);
    }

    public ModuleSettings Settings { get; }

    public Surroundings Surroundings { get; }

    public double VoltsPerCode { get; }

    public int PaddedLength => _table.PaddedLength;

    public bool HoldsAt(long trueNs)
    {
        foreach (var source in _sources)
        {
            if (!ReferenceEquals(source.Site.Settings.At(trueNs), source.Settings)
                || !ReferenceEquals(source.Site.Surroundings.At(trueNs), source.Surroundings))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Writes one frame, in codes, before noise.</summary>
    /// <param name="gain">Applies to every tone: temperature drift and settling.</param>
    public void Synthesize(long frameNumber, long startNs, long endNs, Complex gain, Span<float> samples)
    {
        Array.Clear(_phasors);
        var scale = _site.LoadScale(Settings, Surroundings, frameNumber, startNs, endNs);
        foreach (var path in _sources[0].Paths)
        {
            _phasors[path.Slot] += gain * path.Gain * _site.FrontEnd.Loaded(path.LoadOhms * scale);
        }

        foreach (var neighbour in _sources.AsSpan(1))
        {
            if (neighbour.Paths.Length == 0)
            {
                continue;
            }

            // A neighbour's tones restart on its own milliseconds, so they arrive turned by how far its clock leads ours.
            var leadNs =
                (neighbour.Settings.Clock!.Read((startNs + endNs) / 2) % ClockSegment.FrameNs) - (ClockSegment.FrameNs / 2);
            foreach (var path in neighbour.Paths)
            {
                var turns = (float)(path.Kilohertz * leadNs % ClockSegment.FrameNs) / ClockSegment.FrameNs;
                var (sin, cos) = float.SinCosPi(2 * turns);
                _phasors[path.Slot] += gain * path.Gain * new Complex(scale * cos, scale * sin);
            }
        }

        _table.Synthesize(_phasors, samples);
    }

    private Source Connect(Site from, long trueNs, List<double> frequenciesHz)
    {
        var (settings, surroundings) =
            from == _site ? (Settings, Surroundings) : (from.Settings.At(trueNs), from.Surroundings.At(trueNs));
        var sharesBody = settings.FixtureOhms is null && surroundings.TouchesSubject
            && Settings.FixtureOhms is null && Surroundings.TouchesSubject;
        List<TonePath> paths = [];
        foreach (var tone in settings.IsOutputOn && (from == _site || sharesBody) ? settings.Tones : [])
        {
            if (!frequenciesHz.Contains(tone.FrequencyHz))
            {
                frequenciesHz.Add(tone.FrequencyHz);
            }

            var loadOhms = Site.SteadyLoad(settings, surroundings, tone.FrequencyHz);
            var gain = Complex.FromPolarCoordinates(Math.Sqrt(2) * tone.CurrentA, double.DegreesToRadians(tone.PhaseDegrees))
                * _site.FrontEnd.Response(tone.FrequencyHz, Settings.RangeV) / VoltsPerCode;
            if (from != _site)
            {
                gain *= from.FrontEnd.DeliveredShare(loadOhms) * Body.TransferShare(Math.Abs(from.Position - _site.Position))
                    * (loadOhms + Surroundings.Subject.Spectrum(tone.FrequencyHz)) / 2;
            }

            paths.Add(new TonePath(frequenciesHz.IndexOf(tone.FrequencyHz), (long)(tone.FrequencyHz / 1000), gain, loadOhms));
        }

        return new Source(from, settings, surroundings, [.. paths]);
    }

    private sealed record Source(Site Site, ModuleSettings Settings, Surroundings Surroundings, TonePath[] Paths);

    /// <param name="Gain">Codes per ohm for the module's own tone; codes for a neighbour's.</param>
    private sealed record TonePath(int Slot, long Kilohertz, Complex Gain, Complex LoadOhms);
}
