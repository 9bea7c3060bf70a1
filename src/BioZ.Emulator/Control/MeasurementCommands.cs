using BioZ.Emulator.Analog;
using BioZ.Lxi.Modules;
using BioZ.Lxi.Serving;

namespace BioZ.Emulator.Control;

/// <summary>The SCPI commands that set sources, inputs and routes: those of the features that a model has.</summary>
internal sealed class MeasurementCommands(ScpiCommandSet commands, OutputStage stage, ModuleDescription model)
{
    private static readonly double[] StandardOhms = [10, 100, 1000];
    private static readonly double[] ModulationRatios = [100, 1000];

    public void Add()
    {
        Source("SOURce<n>:TONE", 3, int.MaxValue,
            (call, source) => source with { Tones = ReadTones(call), Waveform = null },
            source => Arguments.List(
                source.Tones.SelectMany(tone => new[] { tone.FrequencyHz, tone.CurrentA, tone.PhaseDegrees })));
        Source("SOURce<n>:CLEar", 0, 0, (_, source) => new SourceSettings(source.Electrodes), null);
        Input("SENSe<n>:RANGe", 1, 0, model.Channels.Count,
            (call, input) => input with { RangeV = call.Range(model.Channels[call.Suffix - 1].RangesV) },
            input => ScpiCall.Reply(input.RangeV));
        Switch("ROUTe:FIXTure", [.. StandardOhms, model.CheckOhms!.Value],
            (now, ohms) => now with { FixtureOhms = ohms }, now => now.FixtureOhms);
        Switch("ROUTe:FIXTure:MODulation", ModulationRatios,
            (now, ratio) => now with { FixtureModulation = ratio }, now => now.FixtureModulation);
        Input("SENSe<n>:COMPensation", 1, int.MaxValue, model.Sources,
            (call, input) => input with { Compensation = ReadCompensation(call) },
            input => input.Compensation.Count == 0
                ? "OFF"
                : Arguments.List(
                    input.Compensation.SelectMany(tone => new[] { tone.FrequencyHz, tone.RmsV, tone.PhaseDegrees })));

        if (model.Has("matrix"))
        {
            Source("ROUTe:SOURce<n>", 2, 0,
                (call, source) => source with { Electrodes = call.Pair(model.Electrodes) },
                source => Arguments.List([source.Electrodes.Plus, source.Electrodes.Minus]));
            Input("ROUTe:SENSe<n>", 2, 0, model.Sources,
                (call, input) => input with { Electrodes = call.Pair(model.Electrodes) },
                input => Arguments.List([input.Electrodes.Plus, input.Electrodes.Minus]));
        }

        if (model.Has("ring"))
        {
            Switch("ROUTe:RING", StandardOhms, (now, ohms) => now with { RingOhms = ohms }, now => now.RingOhms);
        }

        if (model.MaxWaveformSteps is { } maxSteps)
        {
            Source("SOURce<n>:WAVeform", 1, 0,
                (call, source) => source with { Tones = [], Waveform = new HeldWaveform(call.Floats(2, maxSteps)) },
                source => Arguments.Block(source.Waveform?.Amperes ?? []));
        }
    }

    private void Source(
        string name, int arguments, int optional,
        Func<ScpiCall, SourceSettings, SourceSettings> change, Func<SourceSettings, string>? answer)
    {
        commands.Command(name, arguments, optional: optional, run: call => stage.Change(call.Session, now =>
        {
            var index = call.Index(model.Sources);
            var next = now with { Sources = now.Sources.SetItem(index, change(call, now.Sources[index])) };
            var driven = next.Sources.Where(source => source.IsConnected)
                .SelectMany(source => new[] { source.Electrodes.Plus, source.Electrodes.Minus }).ToList();
            return next.Sources.Sum(source => source.Tones.Count) > model.MaxTones
                ? throw new ScpiErrorException(ScpiError.DataOutOfRange)
                : driven.Distinct().Count() < driven.Count ? throw new ScpiErrorException(ScpiError.SettingsConflict) : next;
        }));
        if (answer is not null)
        {
            commands.Query(name + "?", call => answer(stage.Settings.Sources[call.Index(model.Sources)]));
        }
    }

    private void Input(
        string name, int arguments, int optional, int inputs,
        Func<ScpiCall, InputSettings, InputSettings> change, Func<InputSettings, string> answer)
    {
        commands.Command(name, arguments, optional: optional, run: call => stage.Change(call.Session, now =>
            now with { Inputs = now.Inputs.SetItem(call.Index(inputs), change(call, now.Inputs[call.Suffix - 1])) }));
        commands.Query(name + "?", call => answer(stage.Settings.Inputs[call.Index(inputs)]));
    }

    private void Switch(
        string name, double[] choices, Func<ModuleSettings, double?, ModuleSettings> change, Func<ModuleSettings, double?> read)
    {
        commands.Command(name, 1, call => stage.Change(call.Session, now => change(now, call.OffOr(choices))));
        commands.Query(name + "?", _ => read(stage.Settings) is { } chosen ? ScpiCall.Reply(chosen) : "OFF");
    }

    private VirtualTone[] ReadTones(ScpiCall call) =>
        [.. call.Tones(model, "A").Select(tone => new VirtualTone(tone.Hertz, tone.Rms, tone.Degrees))];

    private CompensatingTone[] ReadCompensation(ScpiCall call)
    {
        CompensatingTone[] tones = call.Arguments.Count == 1 && call.Is(0, "OFF")
            ? []
            : [.. call.Tones(model, "V").Select(tone => new CompensatingTone(tone.Hertz, tone.Rms, tone.Degrees))];
        return Math.Sqrt(2) * tones.Sum(tone => tone.RmsV) <= model.Channels[call.Suffix - 1].RangesV[^1]
            ? tones
            : throw new ScpiErrorException(ScpiError.DataOutOfRange);
    }
}
