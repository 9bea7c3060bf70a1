using BioZ.Cardio.Variability;
using BioZ.Formats.Signals;
using BioZ.Impedance;

namespace BioZ.Exchange.Signals;

/// <summary>The heartbeats that a WFDB annotation file marks.</summary>
internal static class LabelledBeats
{
    public static IEnumerable<Heartbeat> Read(string path, string annotator, Action<string> warn)
    {
        var labels = SignalFile.ReadAnnotations(path, annotator);
        labels.Warnings.ToList().ForEach(warn);
        var (beats, gaps) = (labels.Annotations.Where(label => label.IsBeat).ToList(), GapsOf(path, warn));

        // A beat with a bundle branch block still starts in the sinus node.
        return beats.Count > 0
            ? beats.Select((beat, index) => new Heartbeat(beat.TimeS, beat.Label is "N" or "L" or "R" or "B",
                index > 0 && gaps.Exists(gap => gap.StartS < beat.TimeS && gap.StartS + gap.DurationS > beats[index - 1].TimeS)))
            : throw new InvalidRequestException(
                $"The record's '{annotator}' annotations mark no heartbeats: name an annotator that does, such as atr or qrs.");
    }

    private static List<SignalGap> GapsOf(string path, Action<string> warn)
    {
        try
        {
            var record = SignalFile.Read(File.Exists(path) ? Path.ChangeExtension(path, ".hea") : path);
            return [.. record.Signals.Take(1).SelectMany(signal => signal.Gaps())];
        }
        catch (InvalidDataException unread)
        {
            warn($"The labels are used alone, so gaps in the signal are not known. {unread.Message}");
            return [];
        }
    }
}
