using System.Numerics;
using System.Text;
using BioZ.Formats.Spectra;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;

namespace BioZ.SystemTests.Spectra;

/// <summary>Files and sessions whose values follow from the Cole formula.</summary>
internal static class SpectrumSamples
{
    public static readonly double[] TonesHz = [5e3, 10e3, 20e3, 50e3, 100e3, 200e3, 500e3, 1e6];

    public static Actor Olga { get; } = new("olga", Roles.Operator);
    public static Actor Rita { get; } = new("rita", Roles.Reviewer);

    /// <summary>Rinf 200 Ω, tau 3 µs, alpha 0.8.</summary>
    public static Complex Cole(double hertz, double r0Ohms = 500) =>
        200 + ((r0Ohms - 200) / (1 + Complex.Pow(new Complex(0, Math.Tau * hertz * 3e-6), 0.8)));

    /// <summary>31 points from 1 kHz to 1 MHz for each R0, each written by <paramref name="row"/>.</summary>
    public static string Table(string headings, Func<double, Complex, FormattableString> row, params double[] r0Ohms) =>
        string.Concat(r0Ohms.SelectMany(r0 => Enumerable.Range(0, 31).Select(step => Math.Round(1e3 * Math.Pow(10, step / 10.0)))
            .Select(hertz => FormattableString.Invariant(row(hertz, Cole(hertz, r0)))))
            .Prepend(headings).Select(line => line + "\n"));

    public static SpectrumFile Read(string text) => SpectrumFile.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)));

    /// <summary>A measured session with one track of <see cref="TonesHz"/>. A frame that is null is missing.</summary>
    public static string Record(
        SessionStore store, int frames, Func<int, (Func<double, Complex> Ohms, FrameQuality Quality)?> frame)
    {
        var track = new Track
        {
            Id = 1,
            Kind = TrackKind.Impedance,
            Module = "M1-7",
            Signal = "impedance",
            Unit = "Ω",
            Tones = [.. TonesHz.Select(hertz => new TrackTone(hertz, 1e-5, 0, "M1-7"))],
        };
        var blocks = new List<Block>();
        for (var row = 0; row < frames; row++)
        {
            if (frame(row) is var (ohms, quality))
            {
                if (blocks.LastOrDefault() is not { RowCount: < 1000 } last || last.EndRow != row)
                {
                    blocks.Add(new Block(track, 1000) { FirstRow = row });
                }

                blocks[^1].Append(
                    [.. TonesHz.Select(ohms).SelectMany(each => new[] { (float)each.Real, (float)each.Imaginary })], quality);
            }
        }

        var now = DateTime.UtcNow;
        var writer = store.Create(
            Olga,
            new SessionHeader { Id = SessionHeader.NewId(now), StartedUtc = now, Operator = Olga.Name, Notes = new("S-7") });
        writer.Commit(blocks, [], []);
        store.Complete(Olga, writer);
        return writer.Header.Id;
    }
}
