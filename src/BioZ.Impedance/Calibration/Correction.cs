using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace BioZ.Impedance.Calibration;

/// <summary>How one input, at one frequency and range, reads a load: <c>(A Z + B) / (C Z + 1)</c>.</summary>
/// <remarks>A current source with a finite resistance, behind any linear front end, has exactly this form.</remarks>
public readonly record struct Correction(Complex A, Complex B, Complex C)
{
    public static Correction None { get; } = new(Complex.One, Complex.Zero, Complex.Zero);

    /// <summary>Solves for the three coefficients. An open circuit's impedance is null.</summary>
    public static Correction FromStandards(IReadOnlyList<(Complex? Ohms, Complex ReadingOhms)> standards)
    {
        var equations = Matrix<Complex>.Build.DenseOfRowArrays(standards.Select(standard => standard.Ohms is { } ohms
            ? new[] { ohms, Complex.One, -ohms * standard.ReadingOhms }
            : [Complex.One, Complex.Zero, -standard.ReadingOhms]));
        var readings = CreateVector.DenseOfEnumerable(
            standards.Select(standard => standard.Ohms is null ? Complex.Zero : standard.ReadingOhms));
        var solution = equations.Solve(readings);
        return new Correction(solution[0], solution[1], solution[2]);
    }

    public Complex ImpedanceOf(Complex readingOhms) => (readingOhms - B) / (A - (C * readingOhms));

    public Complex ReadingOf(Complex impedanceOhms) => ((A * impedanceOhms) + B) / ((C * impedanceOhms) + 1);

    /// <summary>The share of its set current that the source drives through a load: <c>C</c> is its own admittance.</summary>
    internal Complex DeliveredShare(Complex loadOhms) => 1 / ((C * loadOhms) + 1);

    /// <summary>For readings per ampere delivered, in which the source's resistance is already allowed for.</summary>
    internal Correction PerDeliveredCurrent() => this with { C = Complex.Zero };

    /// <summary>The same input behind one more stage of gain.</summary>
    public Correction Amplified(Complex gain) => new(A * gain, B * gain, C);
}
