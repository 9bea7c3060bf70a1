using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Runs;
using BioZ.Impedance.Excitation;
using BioZ.Impedance.Planning;
using BioZ.Storage.Sessions;

namespace BioZ.Instruments.Modules.Samples;

/// <summary>Why a stretch has no frames.</summary>
internal sealed record GapCause(SessionEventKind Kind, string Text)
{
    public static GapCause NotKept { get; } = new(
        SessionEventKind.Gap, "The link was down for longer than the module keeps frames.");
    public static GapCause SlowLink { get; } = new(SessionEventKind.Gap, "The network link was too slow for the samples.");
    public static GapCause SlowHost { get; } = new(SessionEventKind.Gap, "The computer was too slow to read the samples.");
    public static GapCause NeverCame { get; } = new(SessionEventKind.Gap, "The frames did not arrive.");
    public static GapCause OutputOff { get; } = new(SessionEventKind.Gap, "The module's output was off.");
    public static GapCause Realigned { get; } = new(
        SessionEventKind.Pause, "Moved forward to line up with the other modules after a clock step.");
    public static GapCause Reconfigured { get; } = new(SessionEventKind.Pause, "The output was off while the settings changed.");
}

/// <summary>What one channel's packets mean from one settings counter on.</summary>
internal sealed class ChannelLayout
{
    /// <param name="site">Null for a baseband channel.</param>
    /// <param name="previous">Its tracks carry on where nothing about them changes.</param>
    /// <param name="subtract">Asks the module for carrier compensation.</param>
    public ChannelLayout(
        ModuleFacts module, int channel, SitePlan? site, ChannelLayout? previous, ChainContext run,
        Action<CarrierControl, Tone[]> subtract)
    {
        var described = module.Channel(channel);
        TrackWriter Writer(Track track) => previous?.Tracks.FirstOrDefault(old =>
                old.Track.Tones.SequenceEqual(track.Tones) && old.Track with { Id = 0, Tones = track.Tones } == track)
            ?? run.Tracks.Open(track);
        TrackWriter Baseband(string signal, int rowsPerFrame) => Writer(new Track
        {
            Id = 0,
            Kind = TrackKind.Baseband,
            Module = module.Id,
            Channel = channel,
            Signal = signal,
            Unit = "V",
            RateHz = Track.FrameRateHz * rowsPerFrame,
        });
        (TrackWriter, Demodulator?) Product(TrackKind kind)
        {
            var writer = Writer(site!.NewTrack(0, kind));
            var sources = writer.Track.CorrectsSourceLoad ? run.Shares.Of(writer.Track.Tones) : null;
            return (writer, new Demodulator(writer.Track, described.SamplesPerFrame, site.Calibration?.Calibration, sources));
        }

        NeedsOutput = site?.Tones.Count > 0;
        IsStepped = site?.IsStepped == true;
        List<(TrackWriter, Demodulator?)> products =
            site is null ? [(Baseband(described.Function, described.SamplesPerFrame), null)] : [];
        if (NeedsOutput && !IsStepped)
        {
            products.Add(Product(TrackKind.Impedance));
        }

        if (site?.Heard.Count > 0)
        {
            products.Add(Product(TrackKind.Transfer));
        }

        Products = [.. products];
        Shares = site is { Calibration: not null, IsStepped: false, Table: null } ? run.Shares.Of(site.TrackTones()) : [];
        Offset = site?.Demodulation == Demodulation.QuarterPeriod ? Baseband(Track.OffsetSignal, 1) : null;
        var rangesV = module.RangesV(channel);
        Range = site is { RangeV: null, IsStepped: false } ? new RangeControl(rangesV, module.FullScaleCode(channel)) : null;
        Carrier = site?.CompensatesCarrier == true ? new CarrierControl(Products[0].Demodulator!, rangesV[^1], subtract) : null;
    }

    /// <summary>The tracks that are made from its packets. A baseband track needs no demodulator.</summary>
    public (TrackWriter Writer, Demodulator? Demodulator)[] Products { get; }

    public IEnumerable<TrackWriter> Tracks => Products.Select(product => product.Writer).Append(Offset).OfType<TrackWriter>();

    /// <summary>Of its own steady tones, for the inputs that hear them. Empty without a calibration.</summary>
    public DeliveredShare[] Shares { get; }

    /// <summary>What lies under the tones, such as an ECG. Only quarter-period sampling gives it.</summary>
    public TrackWriter? Offset { get; }

    /// <summary>Frames taken with the output off are not impedances, and are left out.</summary>
    public bool NeedsOutput { get; }

    /// <summary>It has no products: its frames go into the means of a sweep's or a scan's steps.</summary>
    public bool IsStepped { get; }

    public CarrierControl? Carrier { get; }
    public RangeControl? Range { get; }
    public uint FromCounter { get; init; }

    /// <summary>Why there are no frames just before its first.</summary>
    public required GapCause GapBefore { get; init; }

    /// <summary>For packets from before the change that are still on their way.</summary>
    public ChannelLayout? Previous { get; set; }

    /// <summary>Its module dropped out, so no later packet is measured under it.</summary>
    public bool IsRetired { get; set; }
}
