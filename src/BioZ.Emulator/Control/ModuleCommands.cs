using BioZ.Lxi.Modules;
using BioZ.Lxi.Serving;

namespace BioZ.Emulator.Control;

/// <summary>The SCPI commands of the module protocol.</summary>
internal static class ModuleCommands
{
    private static readonly double[] FixtureOhms = [10, 100, 1000];
    private static readonly double[] ModulationRatios = [100, 1000];

    public static void AddSystem(
        ScpiCommandSet commands, OutputStage stage, ModuleDescription description, Func<ClockReading> clock)
    {
        commands.Query("*OPT?", _ => "BIOZ1,VIRTUAL");
        commands.Command("*RST", 0, call => stage.Reset(call.Session));
        commands.Query("SYSTem:DESCription?", _ => ScpiCall.Block(description.ToJson()));
        commands.Query("SYSTem:SETTings?", _ => ScpiCall.Reply(stage.Settings.Counter));
        commands.Query("SYSTem:CLOCk?", _ => clock().ToString());
    }

    public static void AddOutput(ScpiCommandSet commands, OutputStage stage)
    {
        commands.Command("OUTPut[:STATe]", 1, optional: 1, run: call =>
        {
            if (call.Switch(0))
            {
                stage.SwitchOn(call.Session, call.Arguments.Count > 1 ? call.Number(1) : null);
            }
            else
            {
                stage.SwitchOff(call.Session);
            }
        });
        commands.Query("OUTPut[:STATe]?", _ => stage.Settings.IsOutputOn ? "1" : "0");
        commands.Command("OUTPut:PROTection:WDOG", 1, call =>
            stage.Change(call.Session, settings => settings with { WatchdogS = call.Number(0, "S", 0.1, 5) }));
        commands.Query("OUTPut:PROTection:WDOG?", _ => ScpiCall.Reply(stage.Settings.WatchdogS));
        commands.Command("OUTPut:PROTection:WDOG:FEED", 0, call => stage.Feed(call.Session));
        commands.Query("OUTPut:PROTection:TRIPped?", _ => stage.Settings.Trip);
        commands.Command("OUTPut:PROTection:CLEar", 0, call =>
            stage.Change(call.Session, settings => settings with { Trip = ModuleSettings.NoTrip }));
    }

    public static void AddMeasurement(ScpiCommandSet commands, OutputStage stage, ModuleDescription model)
    {
        // This model has one source, so only a range can have a suffix other than 1.
        ModuleSettings Addressed(ScpiCall call, ModuleSettings settings) =>
            call.Suffix == 1 ? settings : throw new ScpiErrorException(ScpiError.HeaderSuffixOutOfRange);
        int Channel(ScpiCall call) => call.Suffix >= 1 && call.Suffix <= model.Channels.Count
            ? call.Suffix
            : throw new ScpiErrorException(ScpiError.HeaderSuffixOutOfRange);
        void Set(string name, int arguments, Func<ScpiCall, ModuleSettings, ModuleSettings> change, int optional = 0) =>
            commands.Command(
                name, arguments, call => stage.Change(call.Session, now => change(call, Addressed(call, now))), optional);
        void Get(string name, Func<ModuleSettings, string> answer) =>
            commands.Query(name, call => answer(Addressed(call, stage.Settings)));

        Set("SOURce<n>:TONE", 3, (call, settings) => settings with { Tones = ReadTones(call, model) }, optional: int.MaxValue);
        Get("SOURce<n>:TONE?", settings => string.Join(
            ',',
            settings.Tones.SelectMany(tone => new[] { tone.FrequencyHz, tone.CurrentA, tone.PhaseDegrees })
                .Select(ScpiCall.Reply)));
        Set("SOURce<n>:CLEar", 0, (_, settings) => settings with { Tones = [] });
        commands.Command("SENSe<n>:RANGe", 1, call => stage.Change(call.Session, settings =>
            settings.WithRange(Channel(call), ReadRange(call, model.Channels[call.Suffix - 1].RangesV))));
        commands.Query("SENSe<n>:RANGe?", call => ScpiCall.Reply(stage.Settings.RangeOf(Channel(call), model)));
        Set("ROUTe:FIXTure", 1, (call, settings) =>
            settings with { FixtureOhms = OffOr(call, [.. FixtureOhms, model.CheckOhms!.Value]) });
        Get("ROUTe:FIXTure?", settings => OffOr(settings.FixtureOhms));
        Set("ROUTe:FIXTure:MODulation", 1, (call, settings) =>
            settings with { FixtureModulation = OffOr(call, ModulationRatios) });
        Get("ROUTe:FIXTure:MODulation?", settings => OffOr(settings.FixtureModulation));
    }

    private static VirtualTone[] ReadTones(ScpiCall call, ModuleDescription model)
    {
        if (call.Arguments.Count % 3 != 0 || call.Arguments.Count > 3 * model.MaxTones)
        {
            throw new ScpiErrorException(ScpiError.DataOutOfRange);
        }

        VirtualTone[] tones = [.. Enumerable.Range(0, call.Arguments.Count / 3).Select(index => new VirtualTone(
            call.Number(3 * index, "HZ", model.MinHz, model.MaxHz),
            call.Number((3 * index) + 1, "A", 0, 1),
            call.Number((3 * index) + 2, "DEG", -1e6, 1e6)))];
        return tones.All(tone => tone.FrequencyHz % 1000 == 0) ? tones : throw new ScpiErrorException(ScpiError.DataOutOfRange);
    }

    private static double ReadRange(ScpiCall call, IReadOnlyList<double> rangesV)
    {
        // A range that went through single precision must still select itself.
        const double Slack = 1 + 1e-6;
        var volts = call.Number(0, "V", 0, rangesV[^1] * Slack);
        return rangesV.First(range => range * Slack >= volts);
    }

    private static double? OffOr(ScpiCall call, double[] choices) =>
        call.Is(0, "OFF") || call.Is(0, "0") ? null
        : call.Number(0, "OHM") is var value && choices.Contains(value) ? value
        : throw new ScpiErrorException(ScpiError.DataOutOfRange);

    private static string OffOr(double? value) => value is { } chosen ? ScpiCall.Reply(chosen) : "OFF";
}
