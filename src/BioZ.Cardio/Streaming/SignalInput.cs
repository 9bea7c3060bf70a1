namespace BioZ.Cardio.Streaming;

/// <summary>
/// Where the samples of one signal enter an analysis. Time zero is the first sample, pushed or skipped. Results do not depend on
/// the size of the blocks. An analysis and its inputs belong to one thread at a time.
/// </summary>
public abstract class SignalInput
{
    internal const double MaxRateHz = 200_000;

    // Long blocks are worked off in pieces, so that what is buffered stays small.
    private const int PieceLength = 4096;

    private readonly List<TimeRange> _gaps = [];
    private readonly SpikeRemover? _spikes;
    private long _position;
    private float _lowest = float.PositiveInfinity;
    private float _highest = float.NegativeInfinity;

    /// <exception cref="InvalidDataException">The rate does not suit the analysis.</exception>
    private protected SignalInput(double rateHz, double minRateHz, bool removesPacemakerPulses)
    {
        RateHz = rateHz >= minRateHz && rateHz <= MaxRateHz
            ? rateHz
            : throw new InvalidDataException(FormattableString.Invariant(
                $"The signal is sampled at {rateHz:G6} Hz: this analysis needs one sampled at {minRateHz} to {MaxRateHz} Hz."));
        _spikes = removesPacemakerPulses && rateHz >= SpikeRemover.MinRateHz ? new SpikeRemover(rateHz, Deliver) : null;
    }

    public double RateHz { get; }

    /// <summary>All that was pushed or skipped.</summary>
    public double DurationS => _position / RateHz;

    internal bool IsFinished { get; private set; }

    public IReadOnlyList<TimeRange> Gaps => _gaps;

    /// <summary>
    /// The pacemaker pulses that were found and removed. Only ECG and impedance of 250 Hz or more are searched.
    /// </summary>
    public IReadOnlyList<double> PacemakerPulsesS => _spikes?.SpikesS ?? [];

    /// <summary>The index of the next sample that <see cref="Append"/> gets.</summary>
    private protected long NextIndex { get; private set; }

    /// <summary>Whether samples have come since the last gap.</summary>
    private protected bool IsInRun { get; private set; }

    /// <summary>Adds the next samples. NaN and infinities count as gaps.</summary>
    public void Push(ReadOnlySpan<float> samples)
    {
        ThrowIfFinished();
        while (!samples.IsEmpty)
        {
            var (isValid, length) = (float.IsFinite(samples[0]), 0);
            for (; length < Math.Min(samples.Length, PieceLength) && float.IsFinite(samples[length]) == isValid; length++)
            {
                (_lowest, _highest) = isValid
                    ? (Math.Min(_lowest, samples[length]), Math.Max(_highest, samples[length]))
                    : (_lowest, _highest);
            }

            if (isValid)
            {
                Take(samples[..length]);
            }
            else
            {
                Skip(length);
            }

            samples = samples[length..];
        }
    }

    /// <summary>Announces that so many samples were lost.</summary>
    public void Skip(long count)
    {
        ThrowIfFinished();
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        if (count > 0)
        {
            CloseRun();
            new TimeRange(DurationS, (_position + count) / RateHz).AppendTo(_gaps);
            NextIndex = _position += count;
            Progressed();
        }
    }

    /// <summary>Announces the end, so that the last seconds are analysed too.</summary>
    public void Finish()
    {
        CloseRun();
        IsFinished = true;
        Progressed();
    }

    /// <summary>Why nothing can be found in this signal, if that is plain without analysing it.</summary>
    internal NoAnswer? Fault(string name, double neededS)
    {
        var validS = DurationS - _gaps.Sum(gap => gap.EndS - gap.StartS);
        if (validS < neededS)
        {
            return new NoAnswer(
                FormattableString.Invariant($"The {name} is too short: it has {validS:0.#} s of samples and needs {neededS} s."));
        }

        return _lowest == _highest
            ? new NoAnswer($"The {name} is a flat line: check the sensor and which signal is picked.")
            : null;
    }

    /// <summary>
    /// Takes valid samples that start at <see cref="NextIndex"/>; they open a run unless <see cref="IsInRun"/>.
    /// </summary>
    private protected abstract void Append(ReadOnlySpan<float> samples);

    private protected virtual void EndRun()
    {
    }

    private protected virtual void Progressed()
    {
    }

    private void Take(ReadOnlySpan<float> samples)
    {
        if (_spikes is null)
        {
            Deliver(samples);
        }
        else
        {
            _spikes.Append(_position, samples);
        }

        _position += samples.Length;
        Progressed();
    }

    private void Deliver(ReadOnlySpan<float> samples)
    {
        if (!samples.IsEmpty)
        {
            Append(samples);
            (NextIndex, IsInRun) = (NextIndex + samples.Length, true);
        }
    }

    private void CloseRun()
    {
        _spikes?.Flush();
        if (IsInRun)
        {
            EndRun();
            IsInRun = false;
        }
    }

    private void ThrowIfFinished()
    {
        if (IsFinished)
        {
            throw new InvalidOperationException("The signal has been finished and takes no more samples.");
        }
    }
}
