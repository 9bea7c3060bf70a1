using System.CommandLine;
using System.Text.RegularExpressions;
using BioZ.Acquisition.Vitals;
using BioZ.Analysis;
using BioZ.Analysis.Vitals;
using BioZ.Cardio.Icg;
using BioZ.Exchange.Signals;
using BioZ.Formats.Signals;
using BioZ.Impedance;
using BioZ.Web.CommandLine;

namespace BioZ.Web.Analyses;

internal static partial class IcgCommand
{
    public static Command Create()
    {
        var ecg = RecordingCommand.SignalOption("--ecg", "The ECG lead; by default the first that is named like one.");
        var dzdt = RecordingCommand.SignalOption(
            "--dzdt", "dZ/dt, ejection pointing upward; in ohms per second for stroke volume.");
        var impedance = RecordingCommand.SignalOption("--impedance", "The chest's impedance in ohms, in place of --dzdt.");
        var inverted = new Option<bool>("--inverted") { Description = "Ejection points downward in --dzdt." };
        var distance = QuantityOption.Length("--distance", "Between the voltage electrodes, for stroke volume.");
        var z0 = new QuantityOption("--z0", "ohm", 0.1, 1e4, "The base impedance; by default the mean of --impedance.");
        var resistivity = new QuantityOption("--resistivity", "ohm cm", 10, 1000, "Of blood; 135 by default.");
        var command = new RecordingCommand(
            "icg", "Finds B, C and X in an impedance cardiogram, and estimates stroke volume.",
            ecg, dzdt, impedance, inverted, distance, z0, resistivity);
        command.SetAction(call =>
        {
            var file = command.Read(call);
            var (signal, input) = Choose(file, call.GetValue(dzdt), call.GetValue(impedance), call.GetValue(inverted));
            var settings =
                new IcgSettings { Input = input, ElectrodeDistanceM = distance.In(call), BaseImpedanceOhms = z0.In(call)?.Value };
            settings = settings with { BloodResistivityOhmCm = resistivity.In(call)?.Value ?? settings.BloodResistivityOhmCm };
            if (signal.Unit.Length > 0 && !Ohms().IsMatch(signal.Unit))
            {
                Terminal.Warn($"'{signal.Name}' is in {signal.Unit} and is taken as ohms: the times hold, but peak dZ/dt and "
                    + "stroke volume do not until it is converted.");
            }

            var analysis = new ImpedanceCardiography(
                RecordingCommand.RWaves(file.PickAs(VitalRole.Ecg, call.GetValue(ecg))), signal.RateHz, settings);
            RecordingCommand.Play((analysis.Signal, signal));
            Print(call, signal, input, analysis.Beats, analysis.Summarize().Answer());
        });
        return command;
    }

    private static (Signal Signal, IcgInput Input) Choose(SignalFile file, string? dzdt, string? impedance, bool isInverted)
    {
        var signal = (dzdt ?? impedance) is { } name ? file.PickAs(VitalRole.Icg, name) : file.FirstFor(VitalRole.Icg);
        var isImpedance = dzdt is null && (impedance is not null || signal?.Type() == SignalType.Impedance);
        return signal is null || (dzdt is not null && impedance is not null) || (isImpedance && isInverted)
            ? throw new InvalidRequestException("Name one signal: --dzdt, which may be --inverted, or --impedance.")
            : (signal, isImpedance ? IcgInput.Impedance : isInverted ? IcgInput.InvertedDzdt : IcgInput.Dzdt);
    }

    private static void Print(ParseResult call, Signal signal, IcgInput input, IReadOnlyList<IcgBeat> beats, IcgSummary summary)
    {
        if (summary.Warning is { } warning)
        {
            Terminal.Warn(warning);
        }

        var stroke = summary.Stroke.Value;
        var json = new
        {
            Signal = signal.Name,
            TakenAs = input,
            summary.Warning,
            Beats = beats.Select(Marks),
            summary.HeartRatePerMin,
            PreEjectionS = summary.PreEjectionS?.Value,
            PreEjectionUncertaintyS = summary.PreEjectionS?.Uncertainty,
            EjectionS = summary.EjectionS?.Value,
            EjectionUncertaintyS = summary.EjectionS?.Uncertainty,
            PeakOhmPerS = summary.PeakDzdt.Value,
            EstimatedStrokeVolumeMl = stroke?.StrokeVolumeMl.Value,
            StrokeVolumeUncertaintyMl = stroke?.StrokeVolumeMl.Uncertainty,
            EstimatedCardiacOutputLPerMin = stroke?.CardiacOutputLPerMin.Value,
            CardiacOutputUncertaintyLPerMin = stroke?.CardiacOutputLPerMin.Uncertainty,
            NoStrokeVolumeReason = summary.Stroke.Reason,
            summary.Quality,
            summary.Ensemble,
            EnsembleMarks = Marks(summary.Marks),
        };
        call.Print(json, () => Show.Lines(
            ("Signal", $"{signal.Name}, taken as {input.Name()}"),
            ("Beats", $"{beats.Count}, of which {summary.Beats} were averaged"),
            ("Heart rate", Show.Value(summary.HeartRatePerMin, "a minute")),
            ("Pre-ejection period", summary.PreEjectionS is { } pepS ? Show.Milliseconds(pepS) : "B not found"),
            ("Ejection time", summary.EjectionS is { } lvetS ? Show.Milliseconds(lvetS) : "B or X not found"),
            ("Peak dZ/dt", Show.Value(summary.PeakDzdt, "Ω/s")),
            ("Stroke volume", stroke is null ? summary.Stroke.Reason : Show.Value(stroke.StrokeVolumeMl, "ml (estimate)")),
            ("Cardiac output", stroke is null ? null : Show.Value(stroke.CardiacOutputLPerMin, "l/min (estimate)")),
            ("Quality", Show.Percent(summary.Quality))));
    }

    // The usual naming policy would turn RS into "rs".
    private static object Marks(IcgBeat beat) => new { qS = beat.QS, rS = beat.RS, bS = beat.BS, cS = beat.CS, xS = beat.XS };

    [GeneratedRegex(@"^(ohms?|\u03A9|\u2126)( ?/ ?s(ec)?)?$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Ohms();
}
