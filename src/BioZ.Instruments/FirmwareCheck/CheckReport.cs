using BioZ.Lxi;

namespace BioZ.Instruments.FirmwareCheck;

/// <summary>What a check of one module found.</summary>
/// <param name="Problem">Why the module could not be left off and reset, or null.</param>
internal sealed record CheckReport(string Address, DeviceIdentity? Identity, IReadOnlyList<ClauseResult> Clauses, string? Problem)
{
    public bool Conforms => Problem is null && Count(Verdict.Fail) == 0;

    public string Summary => $"{Count(Verdict.Pass)} passed, {Count(Verdict.Fail)} failed, {Count(Verdict.Skipped)} skipped.";

    private int Count(Verdict verdict) => Clauses.Count(clause => clause.Verdict == verdict);
}
