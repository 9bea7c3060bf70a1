using System.Security.Cryptography;
using BioZ.Impedance;

namespace BioZ.Storage.Sessions;

/// <summary>What the operator says about a recording.</summary>
/// <param name="SubjectCode">A code, never a name.</param>
public sealed record SessionNotes(string SubjectCode = "", string Protocol = "", string Notes = "")
{
    private const int MaxSubjectCodeLength = 40;

    /// <exception cref="InvalidRequestException">A field is too long, or the subject code could be a name.</exception>
    public SessionNotes Checked()
    {
        var code = UserText.Optional(SubjectCode, "The subject code", MaxSubjectCodeLength);
        if (code != "" && (code.Any(char.IsWhiteSpace) || !code.Any(char.IsDigit)))
        {
            throw new InvalidRequestException(
                "The subject code must not be a name. Use one word with a digit in it, such as S-014.");
        }

        return new(code, UserText.Optional(Protocol, "The protocol", UserText.MaxNameLength),
            UserText.Optional(Notes, "The note", UserText.MaxNoteLength));
    }
}

/// <summary>A module as it was when a session began.</summary>
/// <param name="Id">What <see cref="Track.Module"/> holds.</param>
/// <param name="Identity">Its answer to <c>*IDN?</c>.</param>
/// <param name="Site">Where its electrodes are.</param>
public sealed record SessionModule(
    string Id, string Identity, string Name, string Site, string Address, bool IsVirtual, string ClockState, string Grandmaster);

/// <summary>The facts of a session that are known at its start. Its file holds them, so that the file stands alone.</summary>
public sealed record SessionHeader
{
    /// <summary>What an operator confirms before using a source that is not patient-rated.</summary>
    public const string BenchSampleLabel = "bench sample, no person connected";

    /// <summary>Sorts by time, and is unique across installations.</summary>
    public required string Id { get; init; }

    public required DateTime StartedUtc { get; init; }
    public required string Operator { get; init; }
    public required SessionNotes Notes { get; init; }
    public string SoftwareVersion { get; init; } = typeof(SessionHeader).Assembly.GetName().Version!.ToString(3);
    public IReadOnlyList<SessionModule> Modules { get; init; } = [];

    /// <summary>The subject of the audit entries for the run that this was recorded in.</summary>
    public string? RunId { get; init; }

    /// <summary>The first module's frame number at time zero: milliseconds on its grandmaster's timescale.</summary>
    public long? FirstFrameNumber { get; init; }

    /// <summary>The session that this one is a view of, under other calibrations.</summary>
    public string? RecomputedFrom { get; init; }

    /// <summary>The name of the file that this was read from, if BioZ did not measure it.</summary>
    public string? ImportedFrom { get; init; }

    /// <summary>
    /// Its rows are numbered spectra whose times are not known: row <c>n</c> is spectrum <c>n + 1</c>, and an event at
    /// <c>1000 n</c> belongs to that row. No rate, time or length of such a session is in seconds.
    /// A reader derives it from its tracks' <see cref="Track.Axis"/>. Setting it makes all the session's tracks numbered.
    /// </summary>
    public bool HasNoTimeAxis { get; init; }

    /// <summary>The operator confirmed <see cref="BenchSampleLabel"/>, and a bench meter measured it.</summary>
    public bool IsBenchSample { get; init; }

    public bool IsUncalibrated { get; init; }
    public bool IsUnsynchronised { get; init; }
    public bool HasSeparateSamples { get; init; }

    public bool IsVirtual() => Modules.Any(module => module.IsVirtual);

    public static string NewId(DateTime startedUtc) =>
        FormattableString.Invariant($"{startedUtc:yyyyMMdd-HHmmss}-{RandomNumberGenerator.GetHexString(6, lowercase: true)}");
}
