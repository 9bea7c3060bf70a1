using BioZ.Acquisition.Runs;
using BioZ.Impedance;
using BioZ.Impedance.Excitation;
using BioZ.Impedance.Planning;

namespace BioZ.Web.Runs;

/// <summary>Excitations and scans in the short form that commands and scripts give them in.</summary>
internal static class SiteText
{
    private const double UsualWaveformShare = 0.8;
    private const int UsualElectrodes = 16;

    private static readonly Dictionary<string, WaveformKind> Waveforms = new()
    {
        ["sine-chirp"] = WaveformKind.SineChirp,
        ["square-chirp"] = WaveformKind.SquareChirp,
        ["mls"] = WaveformKind.MaximumLength,
        ["square"] = WaveformKind.Square,
        ["shortened-square"] = WaveformKind.ShortenedSquare,
        ["shortened-sum"] = WaveformKind.ShortenedSum,
        ["stepped-sine"] = WaveformKind.SteppedSine,
    };

    public static string Excitations { get; } = string.Join(", ", Waveforms.Keys.Prepend("sweep"));

    /// <summary>What each site is to be, but for its module.</summary>
    /// <param name="excitation">Such as <c>sweep:from=5k,to=500k</c>; null for the run's tones.</param>
    /// <param name="scan">Such as <c>adjacent:electrodes=8</c>, or null.</param>
    public static SiteRequest Parse(string? excitation, string? scan)
    {
        var site = new SiteRequest("") { Scan = scan is null ? null : ScanOf(new NamedValues(scan)) };
        return (excitation is null ? null : new NamedValues(excitation)) switch
        {
            null => site,
            { Kind: "sweep" } values => site with { Sweep = SweepOf(values) },
            var values when Waveforms.TryGetValue(values.Kind, out var kind) => site with { Waveform = WaveformOf(kind, values) },
            var values => throw new FormatException($"'{values.Kind}' is not an excitation. Use one of: {Excitations}."),
        };
    }

    private static ElectrodeScan ScanOf(NamedValues values)
    {
        var electrodes = values.Count("electrodes") ?? UsualElectrodes;
        var scan = values.Kind switch
        {
            "adjacent" => ElectrodeScan.Adjacent(electrodes),
            "opposite" => ElectrodeScan.Opposite(electrodes),
            _ => throw new FormatException($"'{values.Kind}' is not a scan. Use adjacent or opposite."),
        };
        return values.Complete(scan with { Timing = TimingOf(values) });
    }

    private static SteppedSweep SweepOf(NamedValues values)
    {
        var (usual, (currentA, share)) = (new SteppedSweep(), LevelOf(values));
        return values.Complete(new SteppedSweep(
            values.Number("from", "Hz") ?? usual.FromHz, values.Number("to", "Hz") ?? usual.ToHz,
            values.Count("points") ?? usual.Points)
        {
            CurrentA = currentA,
            ShareOfLimit = share ?? usual.ShareOfLimit,
            Timing = TimingOf(values),
        });
    }

    private static WaveformSpec WaveformOf(WaveformKind kind, NamedValues values)
    {
        // Only the parameters that its kind has are asked for, so that any other is refused by the name it was typed with.
        var (usual, (currentA, share)) = (new WaveformSpec(kind, 0).Completed(), LevelOf(values));
        var spec = values.Complete(new WaveformSpec(kind, currentA ?? 0)
        {
            FrequencyHz = usual.FrequencyHz is null ? null : values.Number(usual.EndHz is null ? "frequency" : "from", "Hz"),
            EndHz = usual.EndHz is null ? null : values.Number("to", "Hz"),
            Order = usual.Order is null ? null : values.Count("order"),
            EdgeS = usual.EdgeS is null ? null : values.Number("edge", "s"),
            ShortenedDeg = usual.ShortenedDeg is null ? null : values.Number("degrees", "°"),
            Weights = usual.Weights is null ? null : WeightsOf(values.Text("weights")),
            Levels = usual.Levels is null ? null : values.Count("levels"),
        });
        spec = currentA is null ? spec.ScaledToShare(share ?? UsualWaveformShare) : spec;
        spec.RequireDrivable();
        return spec;
    }

    private static ShortenedWeights? WeightsOf(string? text) => text?.Split('/') switch
    {
        null => null,
        [var at18, var at30, var at42] => new(Quantity.Parse(at18, ""), Quantity.Parse(at30, ""), Quantity.Parse(at42, "")),
        _ => throw new FormatException("Give the weights of the 18, 30 and 42 degree waves as in weights=2/-1/1."),
    };

    private static (double? CurrentA, double? Share) LevelOf(NamedValues values) =>
        (values.Number("current", "A"), values.Number("share", "")) is var level and not (not null, not null)
            ? level
            : throw new FormatException("Give either the current or the share of the limit.");

    private static StepTiming TimingOf(NamedValues values) =>
        new(values.Count("frames") ?? new StepTiming().Frames, values.Count("settle") ?? 0);
}
