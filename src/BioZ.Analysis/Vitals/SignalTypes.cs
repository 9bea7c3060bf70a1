using System.Text.RegularExpressions;
using BioZ.Acquisition.Vitals;

namespace BioZ.Analysis.Vitals;

/// <summary>What a signal measures, as far as its name and unit tell.</summary>
public enum SignalType
{
    Unknown,
    Ecg,
    Impedance,

    /// <summary>The time derivative of an impedance.</summary>
    Dzdt,
    Breathing,
    Pulse,
    Piezo,
    Sound,
}

/// <summary>The one place where a signal's meaning is guessed, for pages, reports and commands alike.</summary>
internal static partial class SignalTypes
{
    public static SignalType Guess(string name, string unit) =>
        DzdtName().IsMatch(name) || OhmsPerSecond().IsMatch(unit) ? SignalType.Dzdt
        : EcgName().IsMatch(name) ? SignalType.Ecg
        : Says(name, "resp") ? SignalType.Breathing
        : Says(name, "pulse", "pleth", "ppg", "abp") ? SignalType.Pulse
        : Says(name, "piezo") ? SignalType.Piezo
        : Says(name, "sound", "pcg") ? SignalType.Sound
        : ImpedanceName().IsMatch(name) || Ohms().IsMatch(unit) || (unit == "" && LetterZ().IsMatch(name)) ? SignalType.Impedance
        : Says(name, "icg") ? SignalType.Dzdt
        : SignalType.Unknown;

    /// <summary>As it stands in a sentence, such as "an ECG".</summary>
    public static string Words(this SignalType type) => type switch
    {
        SignalType.Ecg => "an ECG",
        SignalType.Impedance => "an impedance",
        SignalType.Dzdt => "dZ/dt",
        SignalType.Breathing => "a breathing signal",
        SignalType.Pulse => "a pulse wave",
        SignalType.Piezo => "a piezo pulse sensor",
        SignalType.Sound => "a sound",
        _ => "an unknown signal",
    };

    /// <summary>Whether a signal of this type could play the role. One of unknown type can play any.</summary>
    public static bool CanPlay(this SignalType type, VitalRole role) => type == SignalType.Unknown || role switch
    {
        VitalRole.Ecg => type == SignalType.Ecg,
        VitalRole.Sound or VitalRole.Room => type == SignalType.Sound,
        VitalRole.Icg => type is SignalType.Impedance or SignalType.Dzdt or SignalType.Breathing,
        VitalRole.Breathing => type is not (SignalType.Ecg or SignalType.Sound),
        _ => type is not (SignalType.Ecg or SignalType.Breathing),
    };

    /// <summary>Null if the signal suits the role. Otherwise a warning, and no refusal, since a name can be wrong.</summary>
    public static string? Mismatch(this SignalType type, VitalRole role, string title) => type.CanPlay(role)
        ? null
        : $"'{title}' is analysed in the role '{role.Name()}', but its name or unit says that it is {type.Words()}. "
            + "If that is so, the figures mean nothing: pick another signal.";

    internal static bool Says(string text, params string[] words) =>
        words.Any(word => text.Contains(word, StringComparison.OrdinalIgnoreCase));

    [GeneratedRegex(@"e[ck]g|^(lead ?|ml)?(i{1,3}|av[rlf]|v[1-6]?|mcl[1-6])$", RegexOptions.IgnoreCase)]
    private static partial Regex EcgName();

    [GeneratedRegex(@"dz[ _/]?dt|ohms?(_|_per_|/)s(ec)?$", RegexOptions.IgnoreCase)]
    private static partial Regex DzdtName();

    [GeneratedRegex(@"imped|bioz|[ _][mk]?ohms?$", RegexOptions.IgnoreCase)]
    private static partial Regex ImpedanceName();

    [GeneratedRegex(@"^(d|delta[ _]?|\u0394|(chest|thorax|thoracic)[ _])?z0?([ _](chest|thorax))?$", RegexOptions.IgnoreCase)]
    private static partial Regex LetterZ();

    [GeneratedRegex(@"^[mk]?(ohms?|\u03A9|\u2126)$", RegexOptions.IgnoreCase)]
    private static partial Regex Ohms();

    [GeneratedRegex(@"^[mk]?(ohms?|\u03A9|\u2126) ?/ ?s(ec)?$", RegexOptions.IgnoreCase)]
    private static partial Regex OhmsPerSecond();
}
