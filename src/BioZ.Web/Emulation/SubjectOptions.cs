using System.CommandLine;
using BioZ.Emulator.Subjects;
using BioZ.Impedance;

namespace BioZ.Web.Emulation;

/// <summary>The options of <c>bioz emulate</c> that put the modules on one virtual subject.</summary>
internal static class SubjectOptions
{
    private static readonly Option<string> Layout = new Option<string>("--subject")
    {
        Description = "Put the modules on one virtual subject, with ECG, pulse or sound channels as the layout has them.",
    }.AcceptOnlyFromAmong("chest-and-arm", "chest", "two-sites", "arm-and-ankles");

    private static readonly Option<string> Distance = new("--distance")
    {
        Description = "Between the two sites of two-sites, in metres; by default 0.1.",
    };

    private static readonly Option<string> Velocity = new("--velocity")
    {
        Description = "The pulse wave's, in m/s; by default 7, and 12 for arm-and-ankles.",
    };

    private static readonly Option<string> HeartRate = new("--heart-rate") { Description = "Beats a minute; by default 72." };

    private static readonly Option<string> BreathingRate = new("--breathing-rate")
    {
        Description = "Breaths a minute; by default 15.",
    };

    private static readonly Option<string> Pacing = new("--pacing")
    {
        Description = "Pace the heart with pulses this wide, from 0.1ms to 2ms.",
    };

    private static readonly Option<bool> Motion = new("--motion") { Description = "The subject moves every 15 s." };

    public static IReadOnlyList<Option> All { get; } = [Layout, Distance, Velocity, HeartRate, BreathingRate, Pacing, Motion];

    /// <summary>Null without <c>--subject</c>.</summary>
    /// <param name="rivals">Options that cannot go with a subject.</param>
    public static VirtualSubject? Read(ParseResult call, int seed, params Option[] rivals)
    {
        bool IsGiven(Option option) => call.GetResult(option) is { Implicit: false };
        double? Number(Option<string> option, string unit) =>
            call.GetValue(option) is { } text ? Quantity.Parse(text, unit) : null;

        if (call.GetValue(Layout) is not { } layout)
        {
            return All.FirstOrDefault(IsGiven) is { } stray
                ? throw new InvalidRequestException($"{stray.Name} describes a virtual subject: choose one with --subject.")
                : null;
        }

        if ((layout == "two-sites" ? rivals : [.. rivals, Distance]).FirstOrDefault(IsGiven) is { } rival)
        {
            throw new InvalidRequestException($"{rival.Name} does not go with --subject {layout}: leave one of them out.");
        }

        var subject = layout switch
        {
            "chest" => VirtualSubject.Chest(),
            "two-sites" => (Number(Distance, "m") ?? 0.1) is > 0 and <= 2 and var apartM
                ? VirtualSubject.TwoSites(apartM, new VirtualSubject().VelocityMPerS)
                : throw new InvalidRequestException("Give a --distance above 0 and up to 2 m, such as 9.1mm."),
            "arm-and-ankles" => VirtualSubject.ArmAndAnkles(),
            _ => new VirtualSubject(),
        };
        subject = subject with
        {
            VelocityMPerS = Number(Velocity, "m/s") ?? subject.VelocityMPerS,
            HeartRatePerMin = Number(HeartRate, "") ?? subject.HeartRatePerMin,
            BreathsPerMin = Number(BreathingRate, "") ?? subject.BreathsPerMin,
            PacingPulseS = Number(Pacing, "s"),
            Moves = call.GetValue(Motion),
            Seed = seed,
        };
        return subject.Fault is { } fault ? throw new InvalidRequestException(fault) : subject;
    }
}
