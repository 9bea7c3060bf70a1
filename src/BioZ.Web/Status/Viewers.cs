using System.Collections.Concurrent;
using BioZ.Web.Accounts;
using Microsoft.AspNetCore.Components.Server.Circuits;

namespace BioZ.Web.Status;

/// <summary>Who has a page open with a live connection.</summary>
internal sealed class Viewers
{
    private readonly ConcurrentDictionary<string, string> _namesByCircuit = [];

    public IReadOnlyList<string> Names => [.. _namesByCircuit.Values.Distinct().Order()];

    public int Count => _namesByCircuit.Count;

    internal sealed class Tracker(Viewers viewers, CurrentActor person) : CircuitHandler
    {
        public override Task OnConnectionUpAsync(Circuit circuit, CancellationToken cancellationToken)
        {
            viewers._namesByCircuit[circuit.Id] = person.Value.Name;
            return Task.CompletedTask;
        }

        public override Task OnConnectionDownAsync(Circuit circuit, CancellationToken cancellationToken)
        {
            viewers._namesByCircuit.TryRemove(circuit.Id, out _);
            return Task.CompletedTask;
        }
    }
}
