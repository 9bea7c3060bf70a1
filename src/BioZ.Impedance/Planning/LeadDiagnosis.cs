using System.Numerics;

namespace BioZ.Impedance.Planning;

/// <summary>One pattern on the ring fixture.</summary>
/// <param name="MeasuredOhms">With the sign of its real part. Null if the module gave no usable frame.</param>
public sealed record RingReading(ElectrodePattern Pattern, double ExpectedOhms, double? MeasuredOhms)
{
    /// <summary>Wide enough for an uncalibrated input. A lead that is open, shorted or swapped is far outside it.</summary>
    public const double Tolerance = 0.2;

    public bool Passes => Math.Abs((MeasuredOhms ?? double.NaN) - ExpectedOhms) <= Tolerance * Math.Abs(ExpectedOhms);

    /// <summary>What a ring of equal resistors, one between each two neighbouring leads, should read.</summary>
    public static RingReading Of(ElectrodePattern pattern, int leads, double resistorOhms, Complex? ohms)
    {
        double Between(int one, int other) => resistorOhms * Math.Abs(one - other) * (leads - Math.Abs(one - other)) / leads;
        var expectedOhms = (Between(pattern.SourcePlus, pattern.SenseMinus) + Between(pattern.SourceMinus, pattern.SensePlus)
            - Between(pattern.SourcePlus, pattern.SensePlus) - Between(pattern.SourceMinus, pattern.SenseMinus)) / 2;
        return new(pattern, expectedOhms, ohms is { } value ? Math.CopySign(value.Magnitude, value.Real) : null);
    }
}

/// <summary>What a test of a matrix's leads on the ring fixture found.</summary>
/// <param name="BrokenLeads">Those with which no pattern read right, ascending.</param>
/// <param name="Verdict">A sentence or two for the operator.</param>
public sealed record LeadDiagnosis(
    int Leads, bool Passed, IReadOnlyList<int> BrokenLeads, string Verdict, IReadOnlyList<RingReading> Readings)
{
    public const int MinLeads = 6;

    /// <summary>The current that the leads were tested with.</summary>
    public Excitation.Tone? Tone { get; init; }

    /// <summary>Each lead with both neighbours and the lead opposite, and each resistor from across the ring.</summary>
    /// <remarks>Three partners each keep a sound lead from being blamed for two broken ones.</remarks>
    public static IReadOnlyList<ElectrodePattern> Patterns(int leads)
    {
        int After(int lead, int steps) => ((lead - 1 + steps) % leads) + 1;
        ElectrodePattern Across(int lead, int steps) => new(lead, After(lead, steps), lead, After(lead, steps));
        var (all, half) = (Enumerable.Range(1, leads).ToList(), leads / 2);
        return
        [
            .. all.Select(lead => Across(lead, 1)),
            .. all.Take(leads - half).Select(lead => Across(lead, half)),
            .. all.Select(lead => new ElectrodePattern(lead, After(lead, 1), After(lead, half), After(lead, half + 1))),
        ];
    }

    /// <summary>A lead is sound if any pattern that uses it reads right.</summary>
    public static LeadDiagnosis Of(int leads, IReadOnlyList<RingReading> readings)
    {
        List<int> broken = [.. Enumerable.Range(1, leads)
            .Except(readings.Where(reading => reading.Passes).SelectMany(reading => reading.Pattern.Electrodes()))];
        var unexplained = readings.Where(reading => !reading.Passes && !reading.Pattern.Electrodes().Any(broken.Contains))
            .ToList();
        if (broken.Count == leads)
        {
            return new(leads, false, [], "No pattern reads right. Check that the leads are plugged into the ring.", readings);
        }

        string?[] findings =
        [
            broken switch
            {
                [] => null,
                [var lead] => $"Lead {lead} is broken. Check its plug, or replace it.",
                _ => $"Leads {string.Join(", ", broken)} are broken. Check their plugs, or replace them.",
            },
            unexplained.Count == 0 ? null
                : $"{unexplained.Count} of the patterns read wrong on leads that conduct, first '{unexplained[0].Pattern}'. "
                    + "Look for leads that touch or are swapped, or a faulty switch.",
        ];
        var verdict = string.Join(' ', findings.OfType<string>());
        return new(leads, verdict == "", broken, verdict == "" ? $"All {leads} leads are sound." : verdict, readings);
    }
}
