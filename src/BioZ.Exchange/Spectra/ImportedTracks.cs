using System.Collections.Immutable;
using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using BioZ.Impedance;
using BioZ.Impedance.Spectra;
using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Spectra;

/// <summary>A file's spectra in a session: a track for each list of frequencies, and spectrum n + 1 in row n.</summary>
internal sealed class ImportedTracks
{
    public const int MaxTracks = 20_000;
    public const int MaxFrequencies = 100_000;
    public const double MsPerRow = 1000;

    private const int BlockValues = 16_384;

    private static readonly EqualityComparer<ImmutableArray<double>> SameFrequencies =
        EqualityComparer<ImmutableArray<double>>.Create((one, other) => one.SequenceEqual(other), hertz =>
        {
            var hash = default(HashCode);
            hash.AddBytes(MemoryMarshal.AsBytes(hertz.AsSpan()));
            return hash.ToHashCode();
        });

    private readonly List<Block> _blocks = [];
    private double _largestRounding;

    /// <exception cref="InvalidRequestException">A session cannot hold them.</exception>
    public ImportedTracks(IReadOnlyList<Spectrum> spectra)
    {
        var groups = Enumerable.Range(0, spectra.Count).GroupBy(row => spectra[row].FrequenciesHz, SameFrequencies).ToList();
        if (groups.Count > MaxTracks || groups.Sum(group => group.Key.Length) > MaxFrequencies)
        {
            throw new InvalidRequestException(
                $"A session holds {MaxTracks} different lists of frequencies, with {MaxFrequencies} frequencies in all, and "
                + $"the file has {groups.Count} with {groups.Sum(group => group.Key.Length)}. Split the file.");
        }

        foreach (var (index, rows) in groups.Index())
        {
            var track = NewTrack(index + 1, rows.Key);
            var consecutive = rows.Index().GroupBy(each => each.Item - each.Index, each => each.Item);
            foreach (var run in consecutive.SelectMany(run => run.Chunk(Math.Max(1, BlockValues / track.Width))))
            {
                _blocks.Add(new Block(track, run.Length) { FirstRow = run[0] });
                Array.ForEach(run, row => _blocks[^1].Append(Narrow(spectra[row]), FrameQuality.None));
            }
        }
    }

    public IReadOnlyList<Block> Blocks => _blocks;

    /// <summary>Null if every value comes back as the file has it.</summary>
    public string? Rounding => _largestRounding < 1e-14 ? null : FormattableString.Invariant(
        $"A session keeps about 7 digits, so values were rounded, by up to {_largestRounding:0.0e0} of their modulus.");

    /// <summary>Through the shortest decimal, so that a file's 0.1 comes back as 0.1.</summary>
    public static Complex Widen(float real, float imaginary) => new(Widen(real), Widen(imaginary));

    private static double Widen(float value)
    {
        Span<char> digits = stackalloc char[32];
        value.TryFormat(digits, out var length, provider: CultureInfo.InvariantCulture);
        return double.Parse(digits[..length], CultureInfo.InvariantCulture);
    }

    // Files name no module and no current.
    private static Track NewTrack(int id, ImmutableArray<double> frequenciesHz) => new()
    {
        Id = id,
        Kind = TrackKind.Impedance,
        Module = "",
        Signal = "impedance",
        Unit = "Ω",
        Axis = TrackAxis.Numbered,
        RateHz = 1000 / MsPerRow,
        Tones = [.. frequenciesHz.Select(hertz => new TrackTone(hertz, CurrentA: null, PhaseDeg: 0, SourceModule: ""))],
    };

    private float[] Narrow(Spectrum spectrum)
    {
        var row = new float[2 * spectrum.Count];
        for (var point = 0; point < spectrum.Count; point++)
        {
            var (hertz, ohms) = (spectrum.FrequenciesHz[point], spectrum.ImpedancesOhms[point]);
            var modulus = ohms.Magnitude;
            if (hertz is < 1e-9 or > 1e12 || modulus is > 1e30 or (> 0 and < 1e-30))
            {
                throw new InvalidRequestException(FormattableString.Invariant($"The point of {modulus:G3} Ω at {hertz:G4} Hz ")
                    + "is outside 1e-30 to 1e30 Ω or 1e-9 to 1e12 Hz. Check the units and the choice of columns.");
            }

            var (real, imaginary) = (row[2 * point], row[(2 * point) + 1]) = ((float)ohms.Real, (float)ohms.Imaginary);
            _largestRounding = Math.Max(_largestRounding, modulus == 0 ? 0 : (Widen(real, imaginary) - ohms).Magnitude / modulus);
        }

        return row;
    }
}
