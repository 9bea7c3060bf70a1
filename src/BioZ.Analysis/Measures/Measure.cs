using BioZ.Impedance;
using BioZ.Storage;
using BioZ.Storage.Sessions;
using BioZ.Storage.Sessions.Annotations;

namespace BioZ.Analysis.Measures;

/// <summary>Something that is worked out from tracks, such as a heart rate.</summary>
/// <remarks>
/// Derive from <see cref="Measure{TSettings}"/>, and register the class with the host as a <see cref="Measure"/>. It then appears
/// on the Live page, in review, in the table of measures and in the report. One object serves all runs and sessions.
/// </remarks>
public abstract class Measure
{
    private protected Measure()
    {
    }

    /// <summary>Up to 40 small letters, digits and hyphens. It is stored and exported, so it must never change.</summary>
    public abstract string Name { get; }

    /// <summary>The heading of its panel, and of its section of a report.</summary>
    public abstract string Title { get; }

    /// <summary>The record that holds everything a user can set. Sessions store it as JSON.</summary>
    public abstract Type SettingsType { get; }

    /// <summary>Pages and reports place its results beside the spectra that they belong to, and give it no panel.</summary>
    internal virtual bool IsShownWithSpectra => false;

    /// <summary>Of the audit entry for a change to its settings during a run.</summary>
    internal virtual string RunAuditAction => "run.measure";

    /// <summary>Where it begins, if it is asked to begin at that time.</summary>
    internal virtual double FirstS(double askedS) => askedS;

    /// <summary>The settings that a session holds in the text of an event, from before they were stored typed; or null.</summary>
    internal virtual object? SettingsInEvents(SessionReader session) => null;

    /// <summary>Stored settings without whatever they name that the session lacks.</summary>
    internal virtual object Adapted(object settings, MeasureInputs inputs) => settings;

    internal abstract object? SettingsIn(SessionAnnotation stored);

    internal abstract object DefaultsFor(MeasureInputs inputs);

    internal abstract void RequireSuitable(object settings, MeasureInputs inputs);

    internal abstract string InWords(object settings);

    internal abstract List<MeasureState> StatesFor(object settings, MeasureContext context);
}

/// <inheritdoc/>
public abstract class Measure<TSettings> : Measure
    where TSettings : class
{
    public sealed override Type SettingsType => typeof(TSettings);

    internal sealed override object? SettingsIn(SessionAnnotation stored) => stored.Read<TSettings>();

    internal sealed override object DefaultsFor(MeasureInputs inputs) => DefaultSettings(inputs);

    internal sealed override void RequireSuitable(object settings, MeasureInputs inputs) => Check((TSettings)settings, inputs);

    internal sealed override string InWords(object settings) => Describe((TSettings)settings);

    internal sealed override List<MeasureState> StatesFor(object settings, MeasureContext context) =>
        [.. Start((TSettings)settings, context)];

    /// <summary>What is used until someone sets something else.</summary>
    protected abstract TSettings DefaultSettings(MeasureInputs inputs);

    /// <summary>Judges settings before they are used or stored.</summary>
    /// <exception cref="InvalidRequestException">They are wrong, or do not suit these inputs.</exception>
    protected virtual void Check(TSettings settings, MeasureInputs inputs)
    {
    }

    /// <summary>The settings for people, as the audit log and a session's events give them.</summary>
    protected virtual string Describe(TSettings settings) => $"{Title}: {StoredJson.Write(settings)}";

    /// <summary>Begins measuring: one state for each input that it follows, one for all, or none if no input suits it.</summary>
    /// <remarks>It must be quick, since pages also call it to learn whether there is anything to show.</remarks>
    protected abstract IEnumerable<MeasureState> Start(TSettings settings, MeasureContext context);
}
