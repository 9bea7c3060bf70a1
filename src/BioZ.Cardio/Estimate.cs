namespace BioZ.Cardio;

/// <summary>A value and its uncertainty, in the same unit. Uncertainties are added linearly, as for the worst case.</summary>
public readonly record struct Estimate(double Value, double Uncertainty = 0)
{
    internal double Relative => Uncertainty / Math.Abs(Value);

    public static Estimate operator -(Estimate left, Estimate right) =>
        new(left.Value - right.Value, left.Uncertainty + right.Uncertainty);

    public static Estimate operator *(Estimate left, Estimate right) =>
        new(left.Value * right.Value, Math.Abs(left.Uncertainty * right.Value) + Math.Abs(right.Uncertainty * left.Value));

    public static Estimate operator /(Estimate left, Estimate right) =>
        left * new Estimate(1 / right.Value, right.Relative / Math.Abs(right.Value));

    public static implicit operator Estimate(double exact) => new(exact);
}
