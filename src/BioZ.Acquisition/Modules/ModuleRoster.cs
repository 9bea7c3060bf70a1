using System.Collections.Concurrent;
using BioZ.Impedance;
using BioZ.Instruments.Modules;
using BioZ.Lxi;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Modules;
using Microsoft.EntityFrameworkCore;

namespace BioZ.Acquisition.Modules;

/// <summary>The known modules as people see them: listed, named, added and forgotten.</summary>
public sealed class ModuleRoster
{
    private readonly ModuleDirectory _directory;
    private readonly DataFolder _folder;
    private readonly AuditLog _audit;
    private readonly ConcurrentDictionary<string, ModuleLabel> _labels = [];

    internal ModuleRoster(ModuleDirectory directory, DataFolder folder, AuditLog audit)
    {
        (_directory, _folder, _audit) = (directory, folder, audit);
        ReloadLabels();
    }

    internal IReadOnlyList<ModuleStatus> OtherInstruments { get; set; } = [];

    /// <summary>Why modules are not being found by themselves, or null.</summary>
    public string? DiscoveryProblem { get; internal set; }

    public IReadOnlyList<ModuleStatus> List(Actor actor)
    {
        actor.Require(Roles.Any, "list modules");
        var links = _directory.Links;
        return [.. links.Select(StatusOf)
            .Concat(OtherInstruments.ExceptBy(links.Select(link => link.Address), each => each.Address))
            .OrderBy(module => module.IsOtherInstrument)
            .ThenBy(module => module.Facts?.Id ?? module.Address.ToString(), StringComparer.Ordinal)];
    }

    /// <summary>About the last five minutes.</summary>
    public IReadOnlyList<ClockSample> ClockHistory(Actor actor, DeviceAddress module)
    {
        actor.Require(Roles.Any, "read clocks");
        return _directory.Links.Find(link => link.Address == module && !link.IsDisplaced)?.ClockLog.Samples ?? [];
    }

    /// <summary>Adds addresses from the command line, for as long as this process runs.</summary>
    public void Watch(IEnumerable<DeviceAddress> addresses)
    {
        foreach (var address in addresses)
        {
            _directory.Add(address, out _);
        }
    }

    /// <summary>Asks every module that is not known to be away for its state.</summary>
    public Task RefreshAsync() => _directory.RefreshAsync([]);

    /// <summary>Adds a module by its address, for good. It must answer now.</summary>
    public async Task<ModuleStatus> AddAsync(Actor actor, string typedAddress)
    {
        actor.Require(Roles.Operator, "add a module");
        var address = DeviceAddress.Parse(typedAddress);
        var route = await _directory.RefreshAsync(_directory.Add(address, out var isNew));
        if (!route.IsReachable && !route.IsOtherInstrument)
        {
            var failure = route.Failure;
            if (isNew)
            {
                _directory.Remove(route);
            }

            throw failure is NotAnInstrumentException
                ? new InvalidRequestException(failure.Message)
                : new IOException(failure?.Message);
        }

        // The module's earlier address is asked too, so that the list is right as soon as this returns.
        await _directory.RefreshAsync([]);
        var link = _directory.Find(address.ToString());
        _audit.Append(database =>
        {
            if (database.Find<TypedAddress>(address.ToString()) is null && !link.IsOtherInstrument)
            {
                database.Add(new TypedAddress(address.ToString()));
            }

            return new AuditEvent(actor, "module.add", $"Added {link.Identity} at {address}.") { Subject = link.Title };
        });
        return StatusOf(link);
    }

    /// <summary>Takes a person's word that an unreachable module is gone, so its output no longer counts as unknown.</summary>
    /// <remarks>It also removes any typed address at which no module answers, such as another maker's instrument.</remarks>
    public void Forget(Actor actor, string module)
    {
        actor.Require(Roles.Operator, "forget a module");
        var link = _directory.Find(module);
        if (link.IsReachable || link.Problem is null)
        {
            throw new SafetyRefusalException(
                $"Refused: {link.Title} still answers, and STOP must reach it. Switch it off first.");
        }

        _audit.Append(new AuditEvent(actor, "module.forget", $"Forgot {link.Title} at {link.Address}.")
        {
            Subject = link.Title,
            Details = new { tonesNotSeenOff = link.MayFlow, link.WasOnElsewhere },
        });
        var addresses = _directory.Remove(link).Select(address => address.ToString()).ToList();
        using var database = _folder.OpenDatabase();
        database.Set<TypedAddress>().Where(typed => addresses.Contains(typed.Address)).ExecuteDelete();
    }

    public void Rename(Actor actor, string module, string name, string site) => Rename(actor, module, name, site, null);

    /// <param name="startedFrom">The <see cref="ModuleStatus.LabelRevision()"/> that the operator saw, or null.</param>
    internal void Rename(Actor actor, string module, string name, string site, string? startedFrom)
    {
        actor.Require(Roles.Operator, "name a module");
        var facts = _directory.Find(module).Facts
            ?? throw new InvalidRequestException("That module has not answered yet. Name it once it has.");
        var label = new ModuleLabel(
            facts.Key, UserText.Optional(name, "The name", UserText.MaxNameLength),
            UserText.Optional(site, "The site", UserText.MaxNameLength));
        _audit.Append(database =>
        {
            // A command beside the server may have stored a site, so the copy in memory is not to be trusted here.
            var rows = database.Set<ModuleLabel>().Where(each => each.ModuleKey == label.ModuleKey);
            var stored = _labels[label.ModuleKey] = rows.AsNoTracking().SingleOrDefault() ?? new(label.ModuleKey, "", "");
            Revisions.Require(
                startedFrom, ModuleStatus.LabelRevision(stored.Name, stored.Site), $"The label of {facts.Id}",
                $"It has {Called("name", stored.Name)} and {Called("site", stored.Site)}.");
            rows.ExecuteDelete();
            database.Add(label);
            var summary = $"Gave {facts.Id} {Called("name", label.Name)} and {Called("site", label.Site)}.";
            return new AuditEvent(actor, "module.rename", summary) { Subject = facts.Id };
        });
        _labels[label.ModuleKey] = label;

        static string Called(string what, string text) => text == "" ? $"no {what}" : $"the {what} '{text}'";
    }

    /// <summary>Takes in the names and sites that other processes have stored.</summary>
    internal void ReloadLabels()
    {
        using var database = _folder.OpenDatabase();
        foreach (var label in database.Set<ModuleLabel>().AsNoTracking())
        {
            _labels[label.ModuleKey] = label;
        }
    }

    internal void AddTypedAddresses()
    {
        using var database = _folder.OpenDatabase();
        Watch(database.Set<TypedAddress>().AsNoTracking().AsEnumerable().Select(typed => DeviceAddress.Parse(typed.Address)));
    }

    internal ModuleStatus StatusOf(ModuleLink link)
    {
        var label = link.Facts is { } facts ? _labels.GetValueOrDefault(facts.Key) : null;
        return new ModuleStatus
        {
            Address = link.Address,
            Identity = link.Identity,
            Facts = link.Facts,
            IsOtherInstrument = link.IsOtherInstrument,
            IsReachable = link.IsReachable,
            Output = link.Output,
            Clock = link.Clock,
            ClockRmsNs = link.ClockLog.RecentRmsNs,
            TemperatureC = link.TemperatureC,
            LastSeenUtc = link.LastSeenUtc,
            Name = label?.Name ?? "",
            Site = label?.Site ?? "",
            Problem = _directory.ProblemOf(link),
        };
    }
}
