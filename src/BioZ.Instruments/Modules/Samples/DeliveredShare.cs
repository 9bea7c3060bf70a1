using System.Collections.Concurrent;
using System.Numerics;
using BioZ.Storage.Sessions;

namespace BioZ.Instruments.Modules.Samples;

/// <summary>The share of one tone's set current that its source delivers. One thread writes it, and any may read it.</summary>
/// <remarks>
/// A source has a finite resistance, so its load takes some of the current away. An input that does not sense that whole load
/// cannot tell how much, and needs this from one that does.
/// </remarks>
internal sealed class DeliveredShare
{
    // Two floats in one word, so that a reader never gets half of an update.
    private long _packed = Pack(Complex.NaN);

    /// <summary>NaN while the source's load is not known.</summary>
    public Complex Value
    {
        get
        {
            var packed = Volatile.Read(ref _packed);
            return new Complex(BitConverter.Int32BitsToSingle((int)(packed >> 32)), BitConverter.Int32BitsToSingle((int)packed));
        }

        set => Volatile.Write(ref _packed, Pack(value));
    }

    private static long Pack(Complex share) =>
        ((long)BitConverter.SingleToInt32Bits((float)share.Real) << 32) | BitConverter.SingleToUInt32Bits((float)share.Imaginary);
}

/// <summary>Where the sites of a run that drive tones leave their shares for the sites that hear them.</summary>
internal sealed class DeliveredShares
{
    private readonly ConcurrentDictionary<(string Module, double FrequencyHz), DeliveredShare> _byTone = [];

    public DeliveredShare[] Of(IEnumerable<TrackTone> tones) =>
        [.. tones.Select(tone => _byTone.GetOrAdd((tone.SourceModule, tone.FrequencyHz), _ => new DeliveredShare()))];
}
