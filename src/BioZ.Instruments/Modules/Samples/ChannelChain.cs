using System.Numerics.Tensors;
using BioZ.Acquisition.Live;
using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Runs;
using BioZ.Impedance.Excitation;
using BioZ.Instruments.Modules.Steps;
using BioZ.Lxi.Modules;
using BioZ.Storage.Sessions;

namespace BioZ.Instruments.Modules.Samples;

/// <summary>The way of one channel's samples, on its module's thread: place in time, DFT, calibration, output.</summary>
/// <param name="speaksForModule">It is the first of its module's channels that are in the run.</param>
internal sealed class ChannelChain(
    ModuleFacts module, int channel, bool speaksForModule, ChainContext run, Action<int, double> setRange,
    Action<int, CarrierControl, Tone[]>? subtract = null)
{
    private readonly StatusWatch _watch = new(module, channel, speaksForModule, run);
    private readonly double _fullScaleCode = module.FullScaleCode(channel);
    private readonly float[] _volts =
        module.Channel(channel).IsImpedance ? [] : new float[PacketHeader.MaxFrames * module.Channel(channel).SamplesPerFrame];
    private volatile ChannelLayout? _layout;
    private volatile StepMean? _step;
    private ChannelLayout? _lastPublished;
    private RunClock.Timeline? _timeline;
    private GapCause? _streamGap;
    private TaskCompletionSource<RawCapture>? _capture;

    public int Channel => channel;
    public IEnumerable<TrackWriter> Tracks => _layout?.Tracks ?? [];
    public long? Skew => _timeline?.Skew;

    /// <summary>Its newest packet was not lined up with the other modules' by a shared clock.</summary>
    public bool IsUnaligned => _timeline?.IsAligned == false;

    /// <summary>How much longer than the promptest ones its newest packet took to arrive.</summary>
    public double LateMs => _timeline?.LateMs ?? 0;

    /// <summary>Why frames go missing while its stream cannot keep up; otherwise null.</summary>
    public GapCause? CauseOfLoss { get; set; }

    /// <summary>That of its newest settings.</summary>
    public CarrierControl? Carrier => _layout?.Carrier;

    /// <summary>Where its frames go while it sweeps or scans.</summary>
    public StepMean? Step
    {
        get => _step;
        set => _step = value;
    }

    /// <summary>Its newest settings give it tones of its own.</summary>
    public bool IsDriven => _layout?.NeedsOutput == true;

    /// <summary>One past the last frame that arrived.</summary>
    public long ReceivedEnd { get; private set; }

    /// <summary>One past the last frame that gave values.</summary>
    public long PublishedEnd { get; private set; }

    /// <summary>Its last packet was measured with its own current on.</summary>
    public bool IsFlowing { get; private set; }

    /// <summary>Its last packet said that its source cannot drive its current.</summary>
    public bool IsLeadOff { get; private set; }

    /// <summary>It gives values under its newest settings, on a range that suits them.</summary>
    public bool IsSteady { get; private set; }

    /// <summary>From that settings counter on, packets carry this site's tones.</summary>
    public void Arm(SitePlan? site, uint fromCounter, GapCause gapBefore)
    {
        var previous = _layout;
        previous?.Previous = null;
        _layout = new ChannelLayout(
            module, channel, site, previous, run, (carrier, volts) => subtract?.Invoke(channel, carrier, volts))
        {
            FromCounter = fromCounter,
            GapBefore = gapBefore,
            Previous = previous,
        };
        IsSteady = false;
    }

    /// <summary>Call once its stream has closed. Whatever stream comes next has counters and a clock of its own.</summary>
    public void Detach()
    {
        if (_timeline is not null)
        {
            run.Clock.Leave(_timeline);
        }

        (_timeline, IsFlowing, IsSteady) = (null, false, false);
        _layout?.IsRetired = true;
        _watch.Reset();
    }

    /// <summary>The start of the next packet.</summary>
    public Task<RawCapture> CaptureAsync()
    {
        var wanted = new TaskCompletionSource<RawCapture>(TaskCreationOptions.RunContinuationsAsynchronously);
        return (Interlocked.CompareExchange(ref _capture, wanted, null) ?? wanted).Task;
    }

    public SessionEvent GapUntil(long frame, GapCause cause) =>
        new(PublishedEnd, cause.Kind, cause.Text) { DurationMs = frame - PublishedEnd, Module = module.Id, Channel = channel };

    public void Take(in PacketHeader header, ReadOnlySpan<int> codes)
    {
        var isFirst = _timeline is null;
        _timeline ??= run.Clock.Join(module.Id, header, ReceivedEnd);
        var frame = _timeline.Place(header, out var skippedFrames, out var isAligned);
        if (frame > ReceivedEnd && !isFirst && _streamGap != GapCause.NotKept)
        {
            _streamGap = frame - ReceivedEnd > skippedFrames ? GapCause.NotKept : GapCause.Realigned;
        }

        var layout = LayoutAt(header.SettingsCounter);
        var quality = _watch.Observe(header, frame, layout?.IsStepped == true)
            | (run.HasSeveralModules && !isAligned ? FrameQuality.Unsynchronised : 0);
        var isOn = (header.Status & PacketStatus.OutputOn) != 0;
        IsFlowing = isOn && layout?.NeedsOutput == true;
        IsLeadOff = (quality & FrameQuality.LeadOff) != 0;
        if (layout is { IsRetired: false, IsStepped: true })
        {
            // Its output is meant to be off between steps. A step that lacks frames is the stepper's to report.
            _step?.Take(header, codes, frame, quality, ConditionsOf(header), _watch.TemperatureC);
            (PublishedEnd, IsSteady) = (frame + header.FrameCount, true);
        }
        else if (layout is { IsRetired: false } && (isOn || !layout.NeedsOutput))
        {
            if (frame > PublishedEnd)
            {
                run.Tracks.Note(GapUntil(frame, CauseOfGapBefore(layout)));
            }

            // Read first: the answer can come between the two, and a packet must not pass as certain without its carrier.
            var isUncertain = layout.Carrier?.IsUncertain == true;
            if (layout.Carrier?.BeginsWith(header) == true)
            {
                layout.Range!.FollowResidual(ConditionsOf(header).RangeV);
            }

            quality |= isUncertain ? FrameQuality.Settling : 0;
            Publish(layout, header, codes, frame, quality);
            PublishedEnd = frame + header.FrameCount;
            _lastPublished = layout;
            _streamGap = null;
            if (layout == _layout && !isUncertain && layout.Range?.Observe(header, codes) is { } rangeV)
            {
                setRange(channel, rangeV);
            }

            IsSteady = layout == _layout && layout.Range?.IsSettled != false && layout.Carrier?.IsInForce != false
                && (quality & FrameQuality.Settling) == 0;
        }

        ReceivedEnd = frame + header.FrameCount;
        if (_capture is not null)
        {
            var volts = new float[Math.Min(header.FrameCount, RawCapture.MaxFrames) * header.SamplesPerFrame];
            ToVolts(codes[..volts.Length], header.VoltsPerCode, volts);
            var sampleRateHz = Track.FrameRateHz * header.SamplesPerFrame;
            Interlocked.Exchange(ref _capture, null)!.SetResult(new RawCapture(
                module.Id, channel, frame, sampleRateHz, header.VoltsPerCode * _fullScaleCode, quality, volts));
        }
    }

    private static void ToVolts(ReadOnlySpan<int> codes, float voltsPerCode, Span<float> volts)
    {
        TensorPrimitives.ConvertTruncating(codes, volts);
        TensorPrimitives.Multiply(volts, voltsPerCode, volts);
    }

    /// <summary>Null for a packet from before every layout that is still known: its tones could be any.</summary>
    private ChannelLayout? LayoutAt(uint settingsCounter)
    {
        var layout = _layout;
        while (layout is not null && !settingsCounter.IsAtLeast(layout.FromCounter))
        {
            layout = layout.Previous;
        }

        return layout;
    }

    private GapCause CauseOfGapBefore(ChannelLayout layout)
    {
        if (layout != _lastPublished && _streamGap != GapCause.NotKept)
        {
            return layout.GapBefore;
        }

        return (_streamGap == GapCause.NotKept ? CauseOfLoss : null) ?? _streamGap ?? GapCause.OutputOff;
    }

    private BlockConditions ConditionsOf(in PacketHeader header) =>
        new(header.VoltsPerCode * _fullScaleCode, header.TemperatureC, header.ClockOffsetNs, []);

    /// <summary>A transfer impedance is only as good as the currents and the clocks of the modules that are heard.</summary>
    private FrameQuality QualityOfSources() => (run.AreAllFlowing() ? 0 : FrameQuality.SourceOff)
        | (run.HasSeveralModules && !run.Clock.AreAllAligned ? FrameQuality.Unsynchronised : 0);

    private void Publish(ChannelLayout layout, in PacketHeader header, ReadOnlySpan<int> codes, long frame, FrameQuality quality)
    {
        var conditions = ConditionsOf(header);
        foreach (var (writer, demodulator) in layout.Products)
        {
            if (demodulator is null)
            {
                var volts = _volts.AsSpan(0, codes.Length);
                ToVolts(codes, header.VoltsPerCode, volts);
                writer.Write(frame, volts, quality, conditions);
                continue;
            }

            var ohms = demodulator.Demodulate(header, codes, conditions.RangeV, _watch.TemperatureC);
            var ofSources = writer.Track.Kind == TrackKind.Transfer ? QualityOfSources() : 0;
            var corrected = conditions with
            {
                Corrections = demodulator.Corrections,
                RangeV = demodulator.ReadAsRangeV ?? conditions.RangeV,
            };

            // That the load of a source that is off is not known says nothing more.
            var isExplained = (ofSources & FrameQuality.SourceOff) != 0 && writer.Track.CorrectsSourceLoad;
            var ofCalibration = demodulator.Quality & ~(isExplained ? FrameQuality.Uncalibrated : 0);
            writer.Write(frame, ohms, quality | ofCalibration | ofSources, corrected);
            if (layout.Offset is { } offset)
            {
                offset.Write(frame, demodulator.OffsetsV[..header.FrameCount], quality, conditions);
            }

            if (writer.Track.Kind == TrackKind.Impedance && (quality & FrameQuality.Unusable) == 0)
            {
                demodulator.Share(ohms, layout.Shares);
                if (layout == _layout && layout.Range?.IsSettled == true)
                {
                    layout.Carrier?.Request(ohms);
                }
            }
        }
    }
}
