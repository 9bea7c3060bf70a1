using System.Collections.Immutable;
using BioZ.Acquisition.Modules;

namespace BioZ.Instruments.Modules;

/// <summary>One module's latest clock readings. One thread adds; any may read.</summary>
internal sealed class ClockLog
{
    private const int Kept = 600;
    private const int Recent = 20;

    public ImmutableList<ClockSample> Samples { get; private set; } = [];
    public double RecentRmsNs { get; private set; }

    public void Add(ClockSample sample)
    {
        Samples = (Samples.Count < Kept ? Samples : Samples.RemoveAt(0)).Add(sample);
        var locked = Samples.TakeLast(Recent).Where(each => each.IsLocked);
        RecentRmsNs = Math.Sqrt(locked.Select(each => Math.Pow(each.OffsetNs, 2)).DefaultIfEmpty().Average());
    }
}
