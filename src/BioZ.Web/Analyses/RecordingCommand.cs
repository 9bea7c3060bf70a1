using System.CommandLine;
using BioZ.Analysis;
using BioZ.Cardio.Ecg;
using BioZ.Cardio.Streaming;
using BioZ.Formats.Signals;
using BioZ.Formats.Tables;
using BioZ.Web.CommandLine;

namespace BioZ.Web.Analyses;

/// <summary>A command that analyses a signal file, with the arguments that say how to read it.</summary>
internal sealed class RecordingCommand : Command
{
    private readonly Argument<string> _file = new("FILE") { Description = "A WFDB, EDF, BDF, WAV, CSV or xlsx recording." };
    private readonly QuantityOption _rate = new("--rate", "Hz", 1e-3, 1e7, "A table's sample rate, in place of its time column.");
    private readonly Option<string> _sheet =
        new("--sheet") { Description = "A workbook's sheet; by default the first with numbers." };
    private readonly Option<string> _encoding = new("--encoding") { Description = "A table's encoding, such as windows-1250." };
    private readonly Option<DecimalMark?> _decimalMark = new("--decimal-mark") { Description = "A table's decimal mark." };

    public RecordingCommand(string name, string description, params IEnumerable<Option> options)
        : base(name, description)
    {
        Add(_file);
        foreach (var option in options.Concat([_rate, _sheet, _encoding, _decimalMark]))
        {
            Add(option);
        }
    }

    public static Option<string> SignalOption(string name, string description, bool required = false) =>
        new(name) { Description = description, Required = required, HelpName = "NAME" };

    public static RWaveDetector RWaves(Signal ecg) => RWaveDetector.Of(ecg.Samples, ecg.RateHz);

    /// <summary>Plays whole signals into their inputs side by side, so that none has to be buffered.</summary>
    public static void Play(params (SignalInput Input, Signal Signal)[] feeds)
    {
        const double BlockS = 60;
        var durationS = feeds.Max(feed => feed.Signal.DurationS);
        for (var startS = 0.0; startS <= durationS; startS += BlockS)
        {
            Terminal.Progress($"Analysing: {Show.Percent(startS / (durationS + BlockS))}");
            foreach (var (input, signal) in feeds)
            {
                input.Push(signal.Samples.AsSpan(IndexAt(signal, startS)..IndexAt(signal, startS + BlockS)));
            }
        }

        Array.ForEach(feeds, feed => feed.Input.Finish());
        Terminal.Progress("");

        static int IndexAt(Signal signal, double timeS) => (int)Math.Min(signal.Samples.Length, timeS * signal.RateHz);
    }

    public string PathIn(ParseResult call) => call.GetRequiredValue(_file);

    /// <param name="path">Another file, to be read in the same way.</param>
    public SignalFile Read(ParseResult call, string? path = null)
    {
        var table = new TableOptions
        {
            Sheet = call.GetValue(_sheet),
            Encoding = call.GetValue(_encoding),
            DecimalMark = call.GetValue(_decimalMark),
        };
        var file = SignalFile.Read(path ?? PathIn(call), _rate.In(call)?.Value, table);
        foreach (var warning in file.Warnings)
        {
            Terminal.Warn(warning);
        }

        return file;
    }
}
