using System.Data.Common;
using Microsoft.EntityFrameworkCore;

namespace BioZ.Storage.Accounts;

/// <summary>Every valid sign-in and token, in memory, so that letting a STOP in never waits for the database.</summary>
public sealed class AccessList(DataFolder folder)
{
    private readonly Lock _queueing = new();
    private volatile Dictionary<string, Grant> _grants = [];
    private Task _latest = Task.CompletedTask;
    private bool _latestHasBegun = true;

    /// <summary>Someone's roles changed. Raised on the refreshing thread.</summary>
    public event Action? RolesChanged;

    public Actor? Find(string credential) => _grants.GetValueOrDefault(credential)?.Actor;

    /// <summary>Fires on sign-out, disabling, a password reset or revocation; has fired if the credential is unknown.</summary>
    public CancellationToken Lost(string credential) => _grants.GetValueOrDefault(credential)?.Lost.Token ?? new(canceled: true);

    /// <summary>
    /// Sees all that was stored before the call. Callers share one waiting read, so they hold at most one thread.
    /// </summary>
    public Task RefreshAsync()
    {
        lock (_queueing)
        {
            if (_latestHasBegun)
            {
                _latestHasBegun = false;
                _latest = _latest.ContinueWith(_ => Refresh(), TaskScheduler.Default);
            }

            return _latest;
        }
    }

    private void Refresh()
    {
        lock (_queueing)
        {
            _latestHasBegun = true;
        }

        Dictionary<string, Actor> actors;
        try
        {
            actors = Read();
        }
        catch (Exception failure) when (failure is DbException or InvalidOperationException or FormatException)
        {
            // The last good list stays in force while the database is locked or damaged.
            return;
        }

        var before = _grants;
        _grants = actors.ToDictionary(
            pair => pair.Key, pair => new Grant(pair.Value, before.GetValueOrDefault(pair.Key)?.Lost ?? new()));
        foreach (var (_, ended) in before.Where(pair => !actors.ContainsKey(pair.Key)))
        {
            _ = ended.Lost.CancelAsync();
        }

        if (before.Any(pair => actors.TryGetValue(pair.Key, out var now) && now != pair.Value.Actor))
        {
            RolesChanged?.Invoke();
        }
    }

    private Dictionary<string, Actor> Read()
    {
        using var database = folder.OpenDatabase();
        var signIns =
            from signIn in database.Set<SignIn>()
            join user in database.Users on signIn.UserId equals user.Id
            where !user.IsDisabled
            select KeyValuePair.Create(signIn.Id, new Actor(user.UserName!, user.Roles));
        var tokens = database.Set<ApiToken>().AsNoTracking().Where(token => token.RevokedUtc == null).ToList();
        return tokens.Select(token => KeyValuePair.Create(token.Hash, token.Actor)).Concat(signIns).ToDictionary();
    }

    private sealed record Grant(Actor Actor, CancellationTokenSource Lost);
}
