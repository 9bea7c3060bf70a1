using System.Numerics;

namespace BioZ.Impedance.Fitting;

/// <summary>One frame's Cole parameters.</summary>
/// <param name="IsDetermined">
/// The fit converged, the arc stands out of the noise, R0 is above Rinf, and R0, Rinf and tau exceed their standard errors.
/// A plain resistor, or an arc far outside the tones, gives false: show the values as doubtful.
/// </param>
public readonly record struct ColeFit(
    double R0Ohms, double RinfOhms, double TauS, double Alpha, double RelativeRms, bool IsDetermined)
{
    public double CharacteristicFrequencyHz => ColeModel.CharacteristicHz(TauS);

    /// <summary>NaN unless R0 is above Rinf.</summary>
    public double IntracellularOhms => ColeModel.IntracellularOhms(R0Ohms, RinfOhms);

    /// <summary>The fitted arc.</summary>
    public Complex ImpedanceAt(double frequencyHz) => ColeModel.Plain.ImpedanceAt(frequencyHz, [R0Ohms, RinfOhms, TauS, Alpha]);
}
