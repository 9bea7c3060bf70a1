using System.Collections.Concurrent;
using System.Numerics;

namespace BioZ.Emulator.Loads;

/// <summary>
/// What lies between the electrodes of a matrix. A body is a wheel: the rim joins each electrode to the next, and a spoke joins
/// each to the core. Its branches are multiples of the load of the site that they start from.
/// </summary>
internal static class ElectrodeNetworks
{
    private const double ContactShare = 0.005, GapShare = 4, SpokeShare = 8, InsulationShare = 1e6;
    private const double BeltRimShare = 0.25, BeltSpokeShare = 4;
    private const double LeastOhms = 1e-6;
    private const int MostTrims = 20;

    private static readonly ConcurrentDictionary<(int, double), Network> Rings = [];

    /// <summary>The test fixture. The one branch to the reference node carries no current.</summary>
    public static Network Ring(int leads, double ohms) => Rings.GetOrAdd((leads, ohms), _ => new Network(
        Enumerable.Range(1, leads).Select(lead => new Branch(lead, (lead % leads) + 1, ohms, 0))
            .Append(new Branch(1, 0, ohms, 0))));

    /// <summary>Electrodes at equal distances round one body, each quarter of which is of one site's tissue.</summary>
    public static Network Belt(Complex[] loadsOhms) => Wheel(loadsOhms, (_, _) => BeltRimShare, BeltSpokeShare);

    /// <summary>
    /// Each site has a pair of electrodes at either end, and the tissue between is trimmed until it reads its load.
    /// </summary>
    public static Network Sites(Complex[] loadsOhms, bool areSeparate)
    {
        var (gap, spoke) = areSeparate ? (InsulationShare, InsulationShare) : (GapShare, SpokeShare);
        var conductances = Array.ConvertAll(loadsOhms, _ => Complex.One);
        for (var trim = 0; ; trim++)
        {
            var network = Wheel(
                loadsOhms, (site, place) => place switch { 1 => 1 / conductances[site], 3 => gap, _ => ContactShare }, spoke);
            var worst = 0.0;
            for (var site = 0; site < loadsOhms.Length; site++)
            {
                var readOhms = network.Transfer(ElectrodePair.DriveOf(site), ElectrodePair.SenseOf(site)).SteadyOhms;
                var excess = (NotZero(loadsOhms[site]) / readOhms) - 1;
                conductances[site] -= excess;
                worst = Math.Max(worst, excess.Magnitude);
            }

            if (worst < 1e-7 || trim == MostTrims)
            {
                return network;
            }
        }
    }

    /// <param name="rimShare">By site, and by the place in it, from 0, of the electrode at which the branch starts.</param>
    private static Network Wheel(Complex[] loadsOhms, Func<int, int, Complex> rimShare, double spokeShare)
    {
        var electrodes = ElectrodePair.PerSite * loadsOhms.Length;
        return new Network(Enumerable.Range(1, electrodes).SelectMany(electrode =>
        {
            var (site, place) = Math.DivRem(electrode - 1, ElectrodePair.PerSite);
            var ohms = NotZero(loadsOhms[site]);
            return new Branch[]
            {
                new(electrode, (electrode % electrodes) + 1, rimShare(site, place) * ohms, site),
                new(electrode, 0, spokeShare * ohms, site),
            };
        }));
    }

    private static Complex NotZero(Complex ohms) => ohms.Magnitude < LeastOhms ? LeastOhms : ohms;
}
