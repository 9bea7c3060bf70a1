using System.Text.RegularExpressions;
using BioZ.Analysis.Cole;
using BioZ.Analysis.Vitals;

namespace BioZ.Analysis.Measures;

/// <summary>The measures that a host has: those of BioZ, and then those that were registered with it.</summary>
internal sealed partial class MeasureCatalog
{
    /// <exception cref="ArgumentException">A name is malformed, or two measures have one name.</exception>
    public MeasureCatalog(IEnumerable<Measure> added)
    {
        All = [VitalsMeasure.Instance, ColeMeasure.Instance, .. added];
        var names = new HashSet<string>();
        if (All.FirstOrDefault(measure => !WellFormedName().IsMatch(measure.Name) || !names.Add(measure.Name)) is { } wrong)
        {
            throw new ArgumentException(
                $"The measure '{wrong.Name}' needs a name of its own, of 1 to 40 small letters, digits and hyphens.",
                    nameof(added));
        }
    }

    public static MeasureCatalog BuiltIn { get; } = new([]);

    public IReadOnlyList<Measure> All { get; }

    /// <summary>Those that get a panel of their own on the pages, and a section of their own in the report.</summary>
    public IEnumerable<Measure> WithPanels => All.Where(measure => !measure.IsShownWithSpectra);

    [GeneratedRegex(@"^[a-z0-9-]{1,40}\z")]
    private static partial Regex WellFormedName();
}
