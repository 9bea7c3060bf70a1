using BioZ.Acquisition.Vitals;
using BioZ.Analysis.Measures;
using BioZ.Storage.Sessions;

namespace BioZ.Analysis.Vitals;

/// <summary>Heart, breath, impedance cardiography, pulse wave and heart sounds. They share the beats of one ECG.</summary>
internal sealed class VitalsMeasure : Measure<VitalsSetup>
{
    private VitalsMeasure()
    {
    }

    public static VitalsMeasure Instance { get; } = new();

    public override string Name => "vitals";
    public override string Title => "Heart, breath and pulse";

    internal override string RunAuditAction => "run.vitals";

    /// <summary>A whole second, on which signals of different rates all have a sample.</summary>
    internal override double FirstS(double askedS) => Math.Ceiling(askedS);

    internal override object? SettingsInEvents(SessionReader session) => session.Header.RunId is null
        ? null
        : session.Events(0, double.MaxValue).Where(each => each.Kind == SessionEventKind.Settings)
            .Select(each => VitalsSetup.Read(each.Text)).LastOrDefault(setup => setup is not null);

    /// <summary>A signal that gave no rows during the recording has no track.</summary>
    internal override object Adapted(object settings, MeasureInputs inputs)
    {
        var (stored, signals) = ((VitalsSetup)settings, VitalSignals.Of(inputs).All);
        return stored.Signals.Where(part => signals.All(signal => signal.Id != part.Value))
            .Aggregate(stored, (setup, part) => setup.With(part.Key, null));
    }

    protected override VitalsSetup DefaultSettings(MeasureInputs inputs) => VitalSignals.Of(inputs).DefaultSetup();

    protected override void Check(VitalsSetup settings, MeasureInputs inputs) =>
        settings.CheckedAgainst(VitalSignals.Of(inputs).All);

    protected override string Describe(VitalsSetup settings) => settings.Describe();

    protected override IEnumerable<MeasureState> Start(VitalsSetup settings, MeasureContext context) =>
        settings.Signals.IsEmpty ? []
        : context.IsLive ? [new RollingVitals(VitalSignals.Of(context.Inputs), settings, (long)context.FromS)]
        : [new VitalsAnalysis(VitalSignals.Of(context.Inputs), settings, (long)context.FromS, isLive: false)];
}
