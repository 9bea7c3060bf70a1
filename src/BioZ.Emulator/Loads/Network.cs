using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace BioZ.Emulator.Loads;

/// <summary>An impedance between two nodes. Node 0 is the reference, and the others are the electrodes.</summary>
/// <param name="Site">Whose tissue it is.</param>
internal readonly record struct Branch(int From, int To, Complex Ohms, int Site);

/// <summary>A network of impedances, solved by nodal analysis.</summary>
internal sealed class Network
{
    private readonly Branch[] _branches;

    // Volts at each node for an ampere into each other one.
    private readonly Matrix<Complex> _ohms;

    public Network(IEnumerable<Branch> branches)
    {
        _branches = [.. branches];
        var nodes = _branches.Max(branch => Math.Max(branch.From, branch.To));
        var siemens = Matrix<Complex>.Build.Dense(nodes + 1, nodes + 1);
        foreach (var (from, to, ohms, _) in _branches)
        {
            siemens[from, from] += 1 / ohms;
            siemens[to, to] += 1 / ohms;
            siemens[from, to] -= 1 / ohms;
            siemens[to, from] -= 1 / ohms;
        }

        _ohms = Matrix<Complex>.Build.Dense(nodes + 1, nodes + 1);
        _ohms.SetSubMatrix(1, 1, siemens.SubMatrix(1, nodes, 1, nodes).Inverse());
    }

    /// <summary>
    /// Volts across one pair per ampere through another. By Tellegen's theorem each branch adds the product of its voltages
    /// under the two drives, over its impedance.
    /// </summary>
    public SharedImpedance Transfer(ElectrodePair drive, ElectrodePair sense)
    {
        var ohmsBySite = new Complex[_branches.Max(branch => branch.Site) + 1];
        foreach (var branch in _branches)
        {
            ohmsBySite[branch.Site] += Volts(branch, drive) * Volts(branch, sense) / branch.Ohms;
        }

        return new SharedImpedance(ohmsBySite);
    }

    private Complex Volts(Branch across, ElectrodePair drive) =>
        _ohms[across.From, drive.Plus] - _ohms[across.From, drive.Minus]
            - _ohms[across.To, drive.Plus] + _ohms[across.To, drive.Minus];
}
