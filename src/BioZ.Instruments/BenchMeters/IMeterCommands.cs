using System.Numerics;
using BioZ.Acquisition.Meters;
using BioZ.Storage.Sessions;

namespace BioZ.Instruments.BenchMeters;

/// <summary>One point of a sweep. Without a value it is NaN, and its quality says why.</summary>
internal readonly record struct MeterReading(Complex Ohms, FrameQuality Quality)
{
    public static MeterReading Overload { get; } = new(Complex.NaN, FrameQuality.Overload);
    public static MeterReading NoData { get; } = new(Complex.NaN, FrameQuality.Incomplete);
}

/// <summary>The commands of one family of meters. Safety, timing and storage are not their concern.</summary>
/// <remarks>Each method throws <see cref="IOException"/> unless the meter confirms what it was told.</remarks>
internal interface IMeterCommands
{
    /// <summary>Changes nothing on the meter.</summary>
    Task<MeterLimits> ReadLimitsAsync(CancellationToken cancel);

    /// <summary>Sets signal and bias to zero, whatever state the meter is in.</summary>
    Task SwitchOffAsync(CancellationToken cancel);

    /// <summary>Sets all but the level. Gives a sentence on what else shapes the values, such as corrections.</summary>
    Task<string> PrepareAsync(MeterSweep sweep, CancellationToken cancel);

    /// <summary>Gives the frequency that the meter uses when it is asked for this one.</summary>
    Task<double> TuneAsync(double frequencyHz, CancellationToken cancel);

    Task SwitchOnAsync(MeterSweep sweep, CancellationToken cancel);

    Task<MeterReading> MeasureAsync(MeterSweep sweep, double frequencyHz, CancellationToken cancel);
}
