using System.CommandLine;
using BioZ.Analysis;
using BioZ.Cardio;
using BioZ.Cardio.PulseWaves;
using BioZ.Impedance;
using BioZ.Web.CommandLine;

namespace BioZ.Web.Analyses;

internal static class StiffnessCommand
{
    public static Command Create()
    {
        var velocity = new QuantityOption("--velocity", "m/s", 0.1, 2000, "A measured pulse wave velocity, such as 22.4+-0.5.");
        var radius = QuantityOption.Length("--radius", "The vessel's radius.");
        var thickness = QuantityOption.Length("--thickness", "The wall's thickness.");
        var density = new QuantityOption("--density", "kg/m3", 100, 20_000, "Of the fluid; blood's 1060 by default.");
        var volume = new QuantityOption("--volume", "mm3", 1e-9, 1e12, "Static check: the volume before the step.");
        var volumeStep = new QuantityOption("--volume-step", "mm3", 1e-9, 1e12, "Static check: the volume added.");
        var pressureStep = new QuantityOption("--pressure-step", "mmHg", 1e-3, 1e5, "Static check: the rise in pressure.");
        var command = new Command("stiffness", "Works out wall stiffness from velocity, and velocity from a static inflation.")
        {
            velocity, radius, thickness, density, volume, volumeStep, pressureStep,
        };
        command.SetAction(call =>
        {
            var kgPerM3 = density.In(call)?.Value ?? PulseWave.BloodDensityKgPerM3;
            Estimate? predicted = Together(call, volume, pressureStep, volumeStep) is [var mm3, var mmHg, var addedMm3]
                ? PulseWave.StaticVelocityMPerS(mm3, mmHg * PulseWave.PascalsPerMmHg, addedMm3, kgPerM3)
                : null;
            var measured = velocity.In(call);
            Estimate? stiffness = Together(call, radius, thickness) is [var radiusM, var wallM]
                && (measured ?? predicted) is { } mPerS
                ? PulseWave.WallStiffnessPa(mPerS, radiusM, wallM, kgPerM3)
                : null;
            if ((stiffness ?? predicted) is null)
            {
                throw new InvalidRequestException(
                    "Give --velocity, --radius and --thickness for stiffness, or --volume, "
                    + "--pressure-step and --volume-step for the check.");
            }

            var json = new
            {
                StiffnessPa = stiffness?.Value,
                StiffnessUncertaintyPa = stiffness?.Uncertainty,
                StaticVelocityMPerS = predicted?.Value,
                StaticVelocityUncertaintyMPerS = predicted?.Uncertainty,
                MeasuredOverStatic = measured?.Value / predicted?.Value,
            };
            call.Print(json, () => Show.Lines(
                ("Young's modulus", stiffness is { } pascals ? Show.Value(pascals, "MPa", 1e-6) : null),
                ("Static velocity", predicted is { } expected ? Show.Value(expected, "m/s") : null),
                ("Measured over static", json.MeasuredOverStatic is { } ratio ? Show.Value(ratio, "") : null)));
        });
        return command;
    }

    /// <summary>The values of options that are given all or none.</summary>
    private static Estimate[] Together(ParseResult call, params QuantityOption[] options) =>
        options.Select(option => option.In(call)).OfType<Estimate>().ToArray() is var given && given.Length % options.Length == 0
            ? given
            : throw new InvalidRequestException(
                $"{string.Join(", ", options.Select(option => option.Name))} belong together: give them all.");
}
