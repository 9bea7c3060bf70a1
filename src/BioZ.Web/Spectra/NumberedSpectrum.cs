using BioZ.Impedance;
using BioZ.Impedance.Spectra;
using BioZ.Web.CommandLine;

namespace BioZ.Web.Spectra;

/// <summary>A spectrum with its place in its file, from 1.</summary>
internal sealed record NumberedSpectrum(int Number, Spectrum Spectrum)
{
    public string Title => $"Spectrum {Number}{(Spectrum.Label == "" ? "" : $" ({Spectrum.Label})")}: {Spectrum.Extent()}";

    /// <summary>
    /// Analyses all spectra side by side. One that is unfit, such as a sweep cut short, does not stop the others.
    /// </summary>
    /// <exception cref="InvalidRequestException">All are unfit.</exception>
    public static async Task<IReadOnlyList<(NumberedSpectrum Source, T? Result, string? Error)>> AnalyseAsync<T>(
        IReadOnlyList<NumberedSpectrum> spectra, Func<Spectrum, T> analyse, CancellationToken cancellation)
        where T : class
    {
        var outcomes = new (NumberedSpectrum Source, T? Result, string? Error)[spectra.Count];
        var done = 0;
        await Parallel.ForAsync(0, spectra.Count, cancellation, (i, _) =>
        {
            try
            {
                outcomes[i] = (spectra[i], analyse(spectra[i].Spectrum), null);
            }
            catch (InvalidRequestException refusal)
            {
                outcomes[i] = (spectra[i], null, refusal.Message);
            }

            Terminal.Progress($"{Interlocked.Increment(ref done)} of {spectra.Count} spectra");
            return ValueTask.CompletedTask;
        });
        Terminal.Progress("");
        if (outcomes.All(outcome => outcome.Result is null))
        {
            throw new InvalidRequestException(outcomes[0].Error!);
        }

        foreach (var (source, _, error) in outcomes.Where(outcome => outcome.Result is null))
        {
            Terminal.Warn($"Spectrum {source.Number} has no result. {error}");
        }

        return outcomes;
    }
}
