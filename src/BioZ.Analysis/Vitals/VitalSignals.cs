using System.Collections.Immutable;
using BioZ.Analysis.Measures;
using BioZ.Analysis.Vitals;
using BioZ.Storage.Sessions;
using static BioZ.Analysis.Vitals.SignalTypes;

namespace BioZ.Acquisition.Vitals;

/// <summary>The signals of a run or a session, and whether those of different modules may be timed against each other.</summary>
public sealed record VitalSignals(IReadOnlyList<VitalSignal> All, bool IsUnsynchronised, bool HasSeparateSamples)
{
    internal static VitalSignals Of(MeasureInputs inputs) =>
        new(VitalSignal.Among(inputs), inputs.IsUnsynchronised, inputs.HasSeparateSamples);

    /// <summary>A guess from the signals' functions, names and sites. Of many sites it picks only a few.</summary>
    internal VitalsSetup DefaultSetup()
    {
        var ecg = All.FirstOrDefault(signal => signal.Type == SignalType.Ecg);
        var body = All.Where(signal => !HasSeparateSamples || signal.Module == (ecg ?? All[0]).Module).ToList();
        var impedances = body.FindAll(signal => signal.Kind == TrackKind.Impedance);
        var chest = impedances.Find(signal => Says(signal.Site, "chest", "thora"))
            ?? impedances.Find(signal => signal.Module == ecg?.Module && signal.Site == "")
            ?? body.Find(signal => signal is { Kind: TrackKind.Baseband, IsInOhms: true, Type: not SignalType.Dzdt })
            ?? Typed(SignalType.Impedance).Find(signal => signal.Kind == TrackKind.Baseband && !IsThirdAxis(signal));
        var (pulses, piezos) = (Typed(SignalType.Pulse), Typed(SignalType.Piezo));
        var sites = pulses.GroupBy(signal => (signal.Function, signal.RateHz)).Select(alike => alike.ToList())
            .FirstOrDefault(alike => alike.Count > 1)
            ?? (piezos.Count == 2 ? piezos : chest is null ? [] : impedances.FindAll(signal => signal != chest));
        sites = sites.Count > 1 ? sites : [];
        var limbs = piezos.Count < 3 ? [] : Limbs(piezos);
        var sounds = body.FindAll(signal => signal.RateHz >= 1000
            && (signal.Type == SignalType.Sound || signal.Function is "left" or "right" or "channel1"));
        var room = sounds.Skip(1).FirstOrDefault(signal => signal.Module == sounds[0].Module);

        (VitalRole Role, VitalSignal? Signal)[] picks =
        [
            (VitalRole.Ecg, ecg),
            (VitalRole.Breathing, Typed(SignalType.Breathing).FirstOrDefault() ?? chest),
            (VitalRole.Icg, ecg is null ? null : Typed(SignalType.Dzdt).FirstOrDefault() ?? chest),
            (VitalRole.Pulse, ecg is null ? null : pulses.Concat(piezos).FirstOrDefault()),
            (VitalRole.Near, sites.ElementAtOrDefault(0)),
            (VitalRole.Far, sites.ElementAtOrDefault(1)),
            (VitalRole.Arm, limbs.ElementAtOrDefault(0)),
            (VitalRole.LeftAnkle, limbs.ElementAtOrDefault(1)),
            (VitalRole.RightAnkle, limbs.ElementAtOrDefault(2)),
            (VitalRole.Sound, sounds.FirstOrDefault()),
            (VitalRole.Room, room),
        ];
        return new VitalsSetup(
            picks.Where(pick => pick.Signal is not null).ToImmutableDictionary(pick => pick.Role, pick => pick.Signal!.Id), []);

        List<VitalSignal> Typed(SignalType type) => body.FindAll(signal => signal.Type == type);
    }

    /// <summary>Beside a signal named y, one named z is a direction, as of an accelerometer.</summary>
    private bool IsThirdAxis(VitalSignal signal) =>
        signal.Function is "z" or "Z" && All.Any(other => other.Function is "y" or "Y");

    /// <summary>Arm, left ankle and right ankle: by their sites where those say, and otherwise in order.</summary>
    private static List<VitalSignal> Limbs(List<VitalSignal> piezos)
    {
        var arm = piezos.Find(signal => Says(signal.Site, "arm", "brachi")) ?? piezos[0];
        var ankles = piezos.FindAll(signal => signal != arm);
        return [arm,
            .. ankles.OrderBy(signal => !Says(signal.Site, "ankle")).Take(2).OrderBy(signal => Says(signal.Site, "right"))];
    }
}
