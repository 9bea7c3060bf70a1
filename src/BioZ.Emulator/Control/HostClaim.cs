using System.Diagnostics;
using BioZ.Lxi.Serving;

namespace BioZ.Emulator.Control;

/// <summary>The module's claim: a name that one host at a time can leave for other hosts to see. It blocks no command.</summary>
internal sealed class HostClaim
{
    private const int MaxNameLength = 64;
    private static readonly TimeSpan Lease = TimeSpan.FromSeconds(5);

    private readonly Lock _gate = new();
    private (string Name, ScpiSession Session, long RenewedAt)? _claim;

    private string Holder => _claim is { } claim && Stopwatch.GetElapsedTime(claim.RenewedAt) < Lease ? claim.Name : "";

    public void AddCommands(ScpiCommandSet commands)
    {
        commands.Command("SYSTem:CLAim", 1, call => Take(NameIn(call), call.Session));
        commands.Command("SYSTem:CLAim:RELease", 1, call => ReleaseIf(NameIn(call), null));
        commands.Query("SYSTem:CLAim?", _ =>
        {
            lock (_gate)
            {
                return $"\"{Holder}\"";
            }
        });
    }

    private static string NameIn(ScpiCall call) =>
        call.Arguments[0].Trim() is ['"', .. { Length: > 0 and <= MaxNameLength } name, '"']
        && name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '.' or '_')
            ? name
            : throw new ScpiErrorException(ScpiError.DataOutOfRange);

    private void Take(string name, ScpiSession session)
    {
        lock (_gate)
        {
            if (Holder == "" || Holder == name)
            {
                _claim = (name, session, Stopwatch.GetTimestamp());
                session.Closed -= OnClosed;
                session.Closed += OnClosed;
            }
        }
    }

    private void OnClosed(ScpiSession session) => ReleaseIf(null, session);

    private void ReleaseIf(string? name, ScpiSession? session)
    {
        lock (_gate)
        {
            _claim = _claim is { } claim && (claim.Name == name || claim.Session == session) ? null : _claim;
        }
    }
}
