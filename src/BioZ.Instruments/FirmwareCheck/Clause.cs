using System.Diagnostics.CodeAnalysis;

namespace BioZ.Instruments.FirmwareCheck;

internal enum Verdict
{
    Pass,
    Fail,
    Skipped,
}

/// <param name="Detail">What went wrong, or why it was skipped.</param>
internal sealed record ClauseResult(string Clause, string Rule, Verdict Verdict, string? Detail);

/// <summary>One rule of the module protocol, and its test. Each starts on a module that is off and reset.</summary>
/// <param name="Feature">Without it in the module's description, the clause is skipped.</param>
internal sealed record Clause(string Name, string Rule, Func<Probe, Task> CheckAsync, string? Feature = null)
{
    private const int MaxQuoted = 120;

    /// <exception cref="BreachException">It does not hold.</exception>
    public static void Require([DoesNotReturnIf(false)] bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new BreachException(otherwise);
        }
    }

    /// <summary>A module's words, made fit for one line of a terminal.</summary>
    public static string Quoted(string text) =>
        $"'{string.Concat(text.Take(MaxQuoted).Select(letter => char.IsControl(letter) ? ' ' : letter))}'";
}

/// <summary>The module did not do what the protocol asks.</summary>
internal sealed class BreachException(string message) : IOException(message);
