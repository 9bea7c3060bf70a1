using System.Collections.Immutable;
using BioZ.Impedance;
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
    private readonly AuditLog _audit;
    private readonly Lock _gate = new();

    internal ControlDesk(AuditLog audit) => _audit = audit;

    public ControlStatus Status { get; private set; } = new(null, []);

    /// <summary>Asks the holder for control, or takes it if no one has it.</summary>
    public void Request(Actor actor) => Change(actor, now =>
        now.Holder is null ? (Give(actor.Name), "control.take", "Took control, which no one had.")
        : now.Holder == actor.Name || now.Requests.Contains(actor.Name) ? null
        : (now with { Requests = now.Requests.Add(actor.Name) }, "control.request", $"Asked {now.Holder} for control."));

    public void HandOver(Actor actor, string toName) => Change(actor, now =>
        now.Holder != actor.Name ? throw Conflict(now)
        : !now.Requests.Contains(toName) ? throw new InvalidRequestException("Control goes only to an operator who has asked for it.")
        : (Give(toName), "control.hand-over", $"Handed control to {toName}."));

    public void Take(Actor actor, string reason) => Change(actor, now => now.Holder == actor.Name
        ? null
        : (Give(actor.Name), "control.take",
            $"Took control from {now.Holder ?? "no one"}: {UserText.Required(reason, "The reason", UserText.MaxLineLength)}"));

    public void Release(Actor actor) => Change(actor, now =>
        now.Holder != actor.Name ? throw Conflict(now) : (new ControlStatus(null, []), "control.release", "Gave up control."));

    /// <summary>Lets an operation through if its operator has control, taking control if no one has it.</summary>
    internal void Require(Actor actor, string doing)
    {
        actor.Require(Roles.Operator, doing);
        lock (_gate)
        {
            if (Status.Holder is null)
            {
                // Queued, so that the entry for the operation itself decides whether a failing log refuses it.
                _audit.AppendSoon(new AuditEvent(actor, "control.take", $"Took control, which no one had, to {doing}."));
                Status = Give(actor.Name);
            }

            if (Status.Holder != actor.Name)
            {
                throw Conflict(Status);
            }
        }
    }

    private static ControlConflictException Conflict(ControlStatus now) =>
        new($"{now.Holder ?? "No one"} has control. Ask for it, or take it with a reason.");

    private ControlStatus Give(string name) => new(name, Status.Requests.Remove(name));

    private void Change(Actor actor, Func<ControlStatus, (ControlStatus Next, string Action, string Summary)?> decide)
    {
        actor.Require(Roles.Operator, "control the experiment");
        lock (_gate)
        {
            if (decide(Status) is var (next, action, summary))
            {
                _audit.Append(new AuditEvent(actor, action, summary));
                Status = next;
            }
        }
    }
}
