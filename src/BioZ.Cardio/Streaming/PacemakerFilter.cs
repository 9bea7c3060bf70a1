namespace BioZ.Cardio.Streaming;

/// <summary>
/// Gives an ECG or impedance back with its pacemaker pulses removed, for display. The analyses do that themselves.
/// </summary>
/// <param name="cleaned">Gets the index of a block's first sample, and the block.</param>
public sealed class PacemakerFilter(double rateHz, Action<long, ReadOnlySpan<float>> cleaned)
    : SignalInput(rateHz, SpikeRemover.MinRateHz, removesPacemakerPulses: true)
{
    private protected override void Append(ReadOnlySpan<float> samples) => cleaned(NextIndex, samples);
}
