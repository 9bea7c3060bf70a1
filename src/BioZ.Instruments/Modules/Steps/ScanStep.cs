using BioZ.Impedance.Planning;

namespace BioZ.Instruments.Modules.Steps;

/// <summary>One setting of the matrix during a scan.</summary>
/// <param name="Pattern">Its place among the scan's patterns. Null if it measures the source's load.</param>
internal sealed record ScanStep(ElectrodePattern Electrodes, int? Pattern)
{
    public (int Plus, int Minus) Drive => (Electrodes.SourcePlus, Electrodes.SourceMinus);

    /// <param name="withLoads">Each driven pair's load is measured before its first pattern.</param>
    public static List<ScanStep> Of(ElectrodeScan scan, bool withLoads)
    {
        List<ScanStep> steps = [];
        HashSet<(int, int)> measured = [];
        foreach (var (index, pattern) in scan.Patterns.Index())
        {
            var step = new ScanStep(pattern, index);
            if (withLoads && measured.Add(step.Drive))
            {
                steps.Add(new ScanStep(pattern with { SensePlus = pattern.SourcePlus, SenseMinus = pattern.SourceMinus }, null));
            }

            steps.Add(step);
        }

        return steps;
    }
}
