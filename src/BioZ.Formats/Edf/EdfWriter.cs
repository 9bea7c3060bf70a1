using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using BioZ.Formats.Signals;
using BioZ.Impedance;

namespace BioZ.Formats.Edf;

/// <summary>What an EDF+ header says about the recording as a whole.</summary>
/// <param name="Start">Only whole seconds are kept. One before 1985 or after 2084 is written as unknown.</param>
/// <param name="RecordS">From <see cref="EdfWriter.RecordSeconds"/>.</param>
public sealed record EdfDescription(
    string SubjectCode, string RecordingCode, string Equipment, DateTime Start, int RecordS, long RecordCount);

/// <summary>Makes the bytes of a continuous EDF+ file, record by record. The discontinuous kind opens in few programs.</summary>
public sealed class EdfWriter
{
    private const int MaxSignals = 9998;
    private const int MaxRecordS = 10_000;
    private const long MaxRecords = 99_999_999;
    private const long MaxRecordBytes = 10 << 20;

    private readonly EdfDescription _description;
    private readonly IReadOnlyList<EdfSignal> _signals;
    private readonly EdfAnnotationTrack _annotations;
    private readonly float[][] _samples;
    private readonly byte[] _record;
    private long _recordsMade;

    /// <exception cref="InvalidRequestException">The format cannot hold this much.</exception>
    public EdfWriter(EdfDescription description, IReadOnlyList<EdfSignal> signals, IEnumerable<Annotation> annotations)
    {
        (_description, _signals) = (description, signals);
        _annotations = new EdfAnnotationTrack(annotations, description.RecordCount);
        var bytes = 2 * (signals.Sum(signal => Math.Round(signal.RateHz * description.RecordS)) + _annotations.SamplesPerRecord);
        if (signals.Count > MaxSignals || bytes > MaxRecordBytes || description.RecordCount > MaxRecords)
        {
            throw new InvalidRequestException(
                $"EDF+ cannot hold {signals.Count} signals at this rate and length. Reduce the rate or range, or use HDF5.");
        }

        _samples = [.. signals.Select(signal => new float[(int)Math.Round(signal.RateHz * description.RecordS)])];
        _record = new byte[(int)bytes];
        Array.ForEach(_samples, samples => Array.Fill(samples, float.NaN));
    }

    /// <summary>The shortest record, in whole seconds, that holds a whole number of samples at each rate.</summary>
    /// <exception cref="InvalidRequestException">There is none.</exception>
    public static int RecordSeconds(IReadOnlyCollection<double> ratesHz) => Enumerable.Range(1, MaxRecordS)
        .Where(seconds => ratesHz.All(rate => Math.Abs((Math.Round(rate * seconds) / (rate * seconds)) - 1) < 1e-12))
        .Cast<int?>().FirstOrDefault()
        ?? throw new InvalidRequestException(
            "EDF+ needs a whole number of samples in a whole number of seconds. Choose a rounder rate, or use HDF5.");

    /// <summary>One signal's samples for the next record. Those that are not set have no value.</summary>
    public Span<float> Samples(int signal) => _samples[signal];

    /// <summary>Encodes the samples and clears them. The bytes are valid until the next call.</summary>
    public ReadOnlyMemory<byte> NextRecord()
    {
        var room = _record.AsSpan();
        foreach (var (signal, samples) in _signals.Zip(_samples))
        {
            foreach (var sample in samples)
            {
                BinaryPrimitives.WriteInt16LittleEndian(room, signal.Encode(sample));
                room = room[sizeof(short)..];
            }

            Array.Fill(samples, float.NaN);
        }

        _annotations.Fill(room, _recordsMade++ * _description.RecordS);
        return _record;
    }

    public byte[] Header()
    {
        var text = new StringBuilder();
        void Put(int width, params IEnumerable<object> fields) => text.AppendJoin("", fields.Select(field =>
            Ascii(Convert.ToString(field, CultureInfo.InvariantCulture)!).PadRight(width)[..width]));
        void PutEach(int width, Func<EdfSignal, object> field, object forAnnotations) =>
            Put(width, [.. _signals.Select(field), forAnnotations]);

        // Two-digit years run from 1985 to 2084.
        var isDated = _description.Start.Year is >= 1985 and <= 2084;
        var start = isDated ? _description.Start : new DateTime(1985, 1, 1);
        string Start(string format) => start.ToString(format, CultureInfo.InvariantCulture).ToUpperInvariant();
        Put(8, 0);
        Put(80, $"{Subfield(_description.SubjectCode)} X X X");
        Put(80, $"Startdate {(isDated ? Start("dd-MMM-yyyy") : "X")} {Subfield(_description.RecordingCode)} X "
            + Subfield(_description.Equipment));
        Put(8, Start("dd.MM.yy"), Start("HH.mm.ss"), 256 * (_signals.Count + 2));
        Put(44, "EDF+C");
        Put(8, _description.RecordCount, _description.RecordS);
        Put(4, _signals.Count + 1);
        PutEach(16, signal => signal.Label, "EDF Annotations");
        PutEach(80, signal => signal.Description, "");
        PutEach(8, signal => signal.Unit, "");
        PutEach(8, signal => signal.LeastText, -1);
        PutEach(8, signal => signal.MostText, 1);
        PutEach(8, _ => short.MinValue, short.MinValue);
        PutEach(8, _ => short.MaxValue, short.MaxValue);
        PutEach(80, signal => signal.Filtering, "");
        Put(8, [.. _samples.Select(samples => (object)samples.Length), _annotations.SamplesPerRecord]);
        PutEach(32, _ => "", "");
        return Encoding.ASCII.GetBytes(text.ToString());
    }

    private static string Subfield(string text) => text == "" ? "X" : text.Replace(' ', '_');

    private static string Ascii(string text) => string.Concat(text.Select(letter => letter switch
    {
        >= ' ' and <= '~' => $"{letter}",
        '\u03A9' or '\u2126' => "Ohm",
        '\u00B5' or '\u03BC' => "u",
        _ => "_",
    }));
}
