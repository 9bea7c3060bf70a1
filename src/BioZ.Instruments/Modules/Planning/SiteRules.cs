using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Runs;
using BioZ.Impedance;
using BioZ.Impedance.Excitation;
using BioZ.Impedance.Planning;

namespace BioZ.Instruments.Modules.Planning;

/// <summary>What one site may ask for, and what one module can do at once.</summary>
internal static class SiteRules
{
    /// <summary>The checks that need no module.</summary>
    public static void RequirePlausible(SiteRequest site, RunRequest run)
    {
        bool[] excitations = [site.Tones?.Count > 0, site.Sweep is not null, site.Waveform is not null];
        var objection = site switch
        {
            _ when excitations.Count(isGiven => isGiven) > 1 => "A site has tones, a sweep or a waveform. Give one of them.",
            { Scan: not null } when site.Sweep is not null || site.Waveform is not null || site.Electrodes is not null =>
                "A scan measures tones on its own patterns. Leave out the sweep, the waveform and the electrodes.",
            { Scan: not null } or { Sweep: not null } or { Waveform: not null } when run.Transfer =>
                "Transfer impedance needs steady tones at every site. Leave it out, or the sweep, scan or waveform.",
            _ => site.Electrodes?.Objection(ElectrodePattern.MaxElectrodes),
        };
        Require(objection);
        foreach (var tone in site.Tones ?? run.Tones)
        {
            tone.RequireDrivable();
        }

        site.Waveform?.RequireDrivable();
        site.Sweep?.RequireWellFormed();
        site.Scan?.RequireWellFormed();
        PatientCurrentLimit.Require([.. site.Tones ?? []]);
    }

    /// <summary>The site with its electrodes, sweep, scan and waveform, as far as its module can do them.</summary>
    public static SitePlan Equipped(SitePlan site, SiteRequest wanted, RunRequest run, Waveform? table)
    {
        var (id, description) = (site.Module.Id, site.Module.Description);
        if ((wanted.Electrodes is not null || wanted.Scan is not null) && !description.Has("matrix"))
        {
            throw new InvalidRequestException($"{id} has no switch matrix. Leave out the electrodes and the scan.");
        }

        if (table is not null && (!description.Has("waveform") || table.Amperes.Length > description.MaxWaveformSteps))
        {
            throw new InvalidRequestException(description.Has("waveform")
                ? $"{id} holds {description.MaxWaveformSteps} steps, and the {table.Spec} has {table.Amperes.Length}. "
                    + "Use a lower frequency or a simpler shape."
                : $"{id} cannot play waveforms. Use tones or a stepped sweep.");
        }

        wanted.Scan?.RequireWellFormed(description.Electrodes);
        var electrodes = wanted.Scan is null ? wanted.Electrodes ?? site.Module.UsualElectrodes(site.Channel) : null;
        Require(electrodes?.Objection(description.Electrodes));
        return site with
        {
            Electrodes = electrodes,
            Scan = wanted.Scan,
            Sweep = wanted.Sweep,
            Table = table,
            Demodulation = run.Demodulation,
            CompensatesCarrier = run.CompensateCarrier && description.Has("compensation")
                && site is { RangeV: null, Tones.Count: > 0 } && wanted.Scan is null,
        };
    }

    public static void RequirePossibleTogether(ModuleFacts module, List<SitePlan> sites)
    {
        var steady = sites.FindAll(site => !site.IsStepped);
        if (steady.Count > 0 && steady.Count < sites.Count)
        {
            throw new InvalidRequestException(
                $"{module.Id} goes off at each step of a sweep or scan, so it can have no steady site. "
                + "Use another module for that.");
        }

        var tones = sites.Where(site => site.Scan is not null).Select(site => site.Tones.Count)
            .Append(steady.Where(site => site.Table is null).Sum(site => site.Tones.Count));
        if (tones.Max() > module.Description.MaxTones)
        {
            throw new InvalidRequestException($"{module.Id} generates at most {module.Description.MaxTones} tones. Use fewer.");
        }

        var driven = steady.Where(site => site.Tones.Count > 0).Select(site => site.Electrodes).OfType<ElectrodePattern>();
        Require(ElectrodePattern.Objection([.. driven], module.Description.Electrodes));
    }

    private static void Require(string? objection)
    {
        if (objection is not null)
        {
            throw new InvalidRequestException(objection);
        }
    }
}
