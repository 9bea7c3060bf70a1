using System.Numerics;
using BioZ.Impedance.Excitation;
using BioZ.Lxi.Modules;

namespace BioZ.Instruments.Modules.Samples;

/// <summary>One input's carrier compensation: what it should subtract, and from which packet on it does.</summary>
/// <param name="subtract">Asks the module. The answer comes to <see cref="Hold"/>, on another thread.</param>
internal sealed class CarrierControl(Demodulator demodulator, double widestRangeV, Action<CarrierControl, Tone[]> subtract)
{
    private volatile Held? _held;
    private Tone[]? _asked;

    /// <summary>The module has been asked and has not answered, so a packet could be with or without compensation.</summary>
    public bool IsUncertain => _asked is not null && _held is null;

    /// <summary>The newest packet was measured after the module's answer.</summary>
    public bool IsInForce { get; private set; }

    /// <summary>Takes the carrier from a packet's impedances, once.</summary>
    public void Request(ReadOnlySpan<float> ohms)
    {
        if (_asked is null)
        {
            subtract(this, _asked = demodulator.CarrierOf(ohms, widestRangeV));
        }
    }

    /// <summary>Takes the module's word for what it subtracts: hertz, volts rms and degrees for each tone, or nothing.</summary>
    /// <returns>False if that is not an answer for these tones, which leaves every later value flagged.</returns>
    public bool Hold(uint fromCounter, double[] numbers)
    {
        var triples = numbers.Chunk(3).ToList();
        var isForOurTones = numbers.Length == 3 * _asked!.Length && numbers.All(double.IsFinite)
            && triples.Select(triple => triple[0]).SequenceEqual(_asked.Select(tone => tone.FrequencyHz));
        if (isForOurTones || numbers.Length == 0)
        {
            _held = new Held(
                fromCounter, isForOurTones ? [.. triples.Select(triple => Demodulator.VoltsPerOhm(triple[1], triple[2]))] : null);
        }

        return _held is not null;
    }

    /// <summary>True for the first packet that is compensated. The demodulator adds the carrier back from then on.</summary>
    public bool BeginsWith(in PacketHeader header)
    {
        if (IsInForce || _held is not { } held || !header.SettingsCounter.IsAtLeast(held.FromCounter))
        {
            return false;
        }

        IsInForce = true;
        if (held.Volts is not null)
        {
            demodulator.AddBack(held.Volts, widestRangeV);
        }

        return held.Volts is not null;
    }

    private sealed record Held(uint FromCounter, Complex[]? Volts);
}
