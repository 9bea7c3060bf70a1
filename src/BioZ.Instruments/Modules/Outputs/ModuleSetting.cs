using System.Globalization;
using BioZ.Impedance.Excitation;

namespace BioZ.Instruments.Modules.Outputs;

/// <summary>One command's numbers, and whether a module's answer holds the same.</summary>
/// <param name="Values">Empty for OFF.</param>
internal sealed record ModuleSetting(string Header, double[] Values)
{
    /// <summary>Its values are triples of frequency, size and phase.</summary>
    public bool IsTones { get; private init; }

    public string Text => Values.Length == 0
        ? "OFF"
        : string.Join(',', Values.Select(value => value.ToString("R", CultureInfo.InvariantCulture)));

    public static ModuleSetting OfTones(string header, IEnumerable<Tone> tones) =>
        new(header, [.. tones.SelectMany(tone => new[] { tone.FrequencyHz, tone.CurrentA, tone.PhaseDeg })]) { IsTones = true };

    /// <summary>The numbers in an answer, with NaN for a word that is none.</summary>
    public static double[] Numbers(string reply) => reply.Equals("OFF", StringComparison.OrdinalIgnoreCase)
        ? []
        : Array.ConvertAll(
            reply.Split(',', StringSplitOptions.RemoveEmptyEntries),
            word => double.TryParse(word, CultureInfo.InvariantCulture, out var number) ? number : double.NaN);

    public bool Matches(string reply) =>
        Numbers(reply) is var held && held.Length == Values.Length && held.Index().All(each => Matches(each.Index, each.Item));

    private bool Matches(int index, double held)
    {
        var error = held - Values[index];
        var isPhase = IsTones && index % 3 == 2;
        return isPhase ? Math.Abs(Math.IEEERemainder(error, 360)) <= 1e-3 : Math.Abs(error) <= 1e-6 * Math.Abs(Values[index]);
    }
}
