using BioZ.Acquisition.Vitals;
using BioZ.Analysis.Measures;
using BioZ.Web.Vitals;

namespace BioZ.Web.Measures;

/// <summary>The form for a measure's settings.</summary>
/// <param name="Title">Of the button that opens it.</param>
/// <param name="Component">It takes <c>Inputs</c>, <c>Settings</c>, <c>Scope</c> and <c>OnApply</c>.</param>
internal sealed record MeasureForm(string Title, Type Component)
{
    private static readonly MeasureForm Vitals = new("Signals and distances", typeof(VitalsSetupForm));

    /// <summary>Null if the measure has none, or these inputs leave nothing to choose.</summary>
    public static MeasureForm? Of(Measure measure, MeasureInputs inputs) =>
        measure.SettingsType == typeof(VitalsSetup) && VitalSignals.Of(inputs).All.Count > 0 ? Vitals : null;

    /// <param name="scope">Says whom a change affects.</param>
    public static Dictionary<string, object> Parameters(MeasureInputs inputs, object settings, string scope, object onApply) =>
        new() { ["Inputs"] = inputs, ["Settings"] = settings, ["Scope"] = scope, ["OnApply"] = onApply };
}
