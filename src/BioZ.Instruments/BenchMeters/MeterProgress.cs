using System.Collections.Immutable;
using System.Numerics;

namespace BioZ.Acquisition.Meters;

/// <summary>How far a meter's run has come. A point without a value is NaN.</summary>
/// <param name="Sweeps">How many are whole.</param>
/// <param name="LastOhms">The last whole sweep; empty before the first.</param>
/// <param name="CurrentOhms">The points so far of a sweep that is going on, or was cut short.</param>
/// <param name="Overloads">Points in all sweeps.</param>
public sealed record MeterProgress(
    int Sweeps, ImmutableList<Complex> LastOhms, ImmutableList<Complex> CurrentOhms, long Overloads);
