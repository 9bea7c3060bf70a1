using System.Collections.Immutable;
using System.Data.Common;
using BioZ.Impedance;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;

namespace BioZ.Acquisition.Safety;

/// <summary>Another operator has control of the experiment.</summary>
public sealed class ControlConflictException(string message) : Exception(message);

/// <summary>Who has control, and who has asked for it.</summary>
public sealed record ControlStatus(string? Holder, ImmutableList<string> Requests);

/// <summary>One operator has control and the others watch. STOP needs no control.</summary>
public sealed class ControlDesk
{
    private readonly DataFolder _folder;
    private readonly AuditLog _audit;
    private readonly Lock _gate = new();

    internal ControlDesk(DataFolder folder, AuditLog audit) => (_folder, _audit) = (folder, audit);

    public ControlStatus Status { get; private set; } = new(null, []);

    /// <summary>Asks the holder for control, or takes it if no one has it.</summary>
    public void Request(Actor actor) => InTurn(actor, () =>
    {
        if (Status.Holder is null)
        {
            Become(Give(actor.Name), new AuditEvent(actor, "control.take", "Took control, which no one had."));
        }
        else if (Status.Holder != actor.Name && !Status.Requests.Contains(actor.Name))
        {
            var asked = Status with { Requests = Status.Requests.Add(actor.Name) };
            Become(asked, new AuditEvent(actor, "control.request", $"Asked {Status.Holder} for control."));
        }
    });

    public void HandOver(Actor actor, string toName) => InTurn(actor, () =>
    {
        RequireHolder(actor);
        if (!Status.Requests.Contains(toName))
        {
            throw new InvalidRequestException("Control goes only to an operator who has asked for it.");
        }

        Become(Give(toName), new AuditEvent(actor, "control.hand-over", $"Handed control to {toName}."));
    });

    public void Take(Actor actor, string reason) => InTurn(actor, () =>
    {
        if (Status.Holder != actor.Name)
        {
            var why = UserText.Required(reason, "The reason", UserText.MaxLineLength);
            var summary = $"Took control from {Status.Holder ?? "no one"}: {why}";
            Become(Give(actor.Name), new AuditEvent(actor, "control.take", summary));
        }
    });

    public void Release(Actor actor) => InTurn(actor, () =>
    {
        RequireHolder(actor);
        Become(new ControlStatus(null, []), new AuditEvent(actor, "control.release", "Gave up control."));
    });

    /// <summary>
    /// Releases the control, or drops the request, of anyone who has been disabled, has lost the operator role or whose token
    /// was revoked, by this process or another. A run carries on. Every operation that needs control does this first.
    /// </summary>
    internal void DropFormerOperators()
    {
        lock (_gate)
        {
            foreach (var name in Status.Requests)
            {
                if (WhyNotOperator(name) is { } why)
                {
                    Status = Status with { Requests = Status.Requests.Remove(name) };
                    LogLoss("control.request-dropped", name, $"Dropped the request of {name} for control, because {why}.");
                }
            }

            if (Status.Holder is { } holder && WhyNotOperator(holder) is { } cause)
            {
                Status = new ControlStatus(null, []);
                LogLoss("control.release", holder, $"Released the control that {holder} had, because {cause}.");
            }
        }
    }

    /// <summary>Lets an operation through if its operator has control, taking control if no one has it.</summary>
    internal void Require(Actor actor, string doing)
    {
        actor.Require(Roles.Operator, doing);
        lock (_gate)
        {
            Admit(actor, doing);
            if (Status.Holder is null)
            {
                // Queued, so that the entry for the operation itself decides whether a failing log refuses it.
                _audit.AppendSoon(new AuditEvent(actor, "control.take", $"Took control, which no one had, to {doing}."));
                Status = Give(actor.Name);
            }

            RequireHolder(actor);
        }
    }

    // The actor's roles may be a second old, which is long enough to take back the control that was just released.
    private void Admit(Actor actor, string doing)
    {
        DropFormerOperators();
        if (actor.Name != Status.Holder && WhyNotOperator(actor.Name) is { } why)
        {
            throw new ForbiddenException($"You cannot {doing}, because {why}. Ask an admin.");
        }
    }

    private string? WhyNotOperator(string name)
    {
        try
        {
            using var database = _folder.OpenDatabase();
            return AccountStanding.WhyNotOperator(database, name);
        }
        catch (Exception failure) when (failure is DbException or InvalidOperationException or FormatException)
        {
            // While the database cannot be read, the operator must still be able to end a run.
            return null;
        }
    }

    private void LogLoss(string action, string name, string summary) =>
        _audit.AppendSoon(new AuditEvent(Actor.System, action, summary) { Subject = name });

    private void RequireHolder(Actor actor)
    {
        if (Status.Holder != actor.Name)
        {
            throw new ControlConflictException($"{Status.Holder ?? "No one"} has control. Ask for it, or take it with a reason.");
        }
    }

    private ControlStatus Give(string name) => new(name, Status.Requests.Remove(name));

    private void Become(ControlStatus next, AuditEvent entry)
    {
        _audit.Append(entry);
        Status = next;
    }

    private void InTurn(Actor actor, Action change)
    {
        const string Doing = "control the experiment";
        actor.Require(Roles.Operator, Doing);
        lock (_gate)
        {
            Admit(actor, Doing);
            change();
        }
    }
}
