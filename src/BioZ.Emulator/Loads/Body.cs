using System.Collections.Immutable;
using System.Numerics;
using BioZ.Emulator.Timing;

namespace BioZ.Emulator.Loads;

/// <summary>What the modules of a rack have in common: events that reach them all, and the paths between their sites.</summary>
internal sealed class Body(bool areSitesSeparate, bool isBelt)
{
    /// <summary>Sites lie in a row, and this many to either side are near enough to be heard.</summary>
    public const int Reach = 3;

    private readonly Timeline<ImmutableList<LoadEvent>> _events = new([]);

    /// <summary>The share of a site's impedance that appears as transfer impedance so many sites away.</summary>
    public static double TransferShare(int distance) => 0.05 / (distance * distance);

    /// <summary>The network between the electrodes of a matrix whose sites have these loads.</summary>
    public Network Between(Complex[] loadsOhms) =>
        isBelt ? ElectrodeNetworks.Belt(loadsOhms) : ElectrodeNetworks.Sites(loadsOhms, areSitesSeparate);

    /// <returns>The true time at which the event starts.</returns>
    public long Play(double fraction, TimeSpan duration) => _events.Change((events, nowNs) =>
        events.RemoveAll(past => past.EndNs < nowNs - (2 * ClockSegment.FrameNs))
            .Add(new LoadEvent(nowNs, nowNs + (long)duration.TotalNanoseconds, fraction)))[^1].StartNs;

    /// <summary>The mean change of magnitude over a frame, so that an event that starts inside one shows there in part.</summary>
    public double EventFraction(long startNs, long endNs)
    {
        var (events, sum) = (_events.At(endNs), 0.0);
        for (var index = 0; index < events.Count; index++)
        {
            var overlapNs = Math.Min(endNs, events[index].EndNs) - Math.Max(startNs, events[index].StartNs);
            sum += events[index].Fraction * Math.Max(0, overlapNs);
        }

        return sum / (endNs - startNs);
    }

    private sealed record LoadEvent(long StartNs, long EndNs, double Fraction);
}
