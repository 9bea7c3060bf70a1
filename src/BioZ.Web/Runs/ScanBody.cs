using BioZ.Acquisition.Live;
using BioZ.Impedance.Planning;
using BioZ.Storage.Sessions;

namespace BioZ.Web.Runs;

/// <summary>A scan's newest values as scripts see them.</summary>
internal sealed record ScanBody(
    string Module, int Channel, IReadOnlyList<double> FrequenciesHz, int Passes, IReadOnlyList<ScanBody.Step> Steps)
{
    public static ScanBody Of(LiveScan scan) => new(
        scan.Module, scan.Channel, [.. scan.Tones.Select(tone => tone.FrequencyHz)], scan.Passes,
        [.. scan.Patterns.Zip(scan.Values, (pattern, value) => new Step(
            pattern, value?.Ohms.Select(ohms => ohms.Real).ToList(), value?.Ohms.Select(ohms => ohms.Imaginary).ToList(),
            [.. (value?.Quality ?? FrameQuality.Missing).Words()]))]);

    /// <param name="ReOhm">For each frequency; null if the pattern has no value.</param>
    internal sealed record Step(
        ElectrodePattern Electrodes, IReadOnlyList<double>? ReOhm, IReadOnlyList<double>? ImOhm, IReadOnlyList<string> Flags);
}
