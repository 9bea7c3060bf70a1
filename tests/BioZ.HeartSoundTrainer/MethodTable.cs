using BioZ.Cardio.HeartSounds.Scoring;

namespace BioZ.HeartSoundTrainer;

/// <summary>Prints the mean gains of every noise-removal method on the same mixtures, as a Markdown table.</summary>
internal static class MethodTable
{
    private const int MixturesPerRoom = 12;

    public static void Print(RoomMixtures mixtures)
    {
        var rooms = Enum.GetValues<Room>();
        var gains = from room in rooms
                    from seed in Enumerable.Range(0, MixturesPerRoom)
                    let versions = Compare(mixtures.Make(room, seed))
                    from version in versions.Skip(1)
                    group (room, Sdr: version.SdrDb - versions[0].SdrDb, Snri: version.SnriDb - versions[0].SnriDb)
                    by version.Method;

        Console.WriteLine($"| SDR gain in dB (SNRi gain) | {string.Join(" | ", rooms)} |");
        foreach (var method in gains)
        {
            var cells = method.GroupBy(gain => gain.room)
                .Select(room => $"{room.Average(gain => gain.Sdr):F1} ({room.Average(gain => gain.Snri):F1})");
            Console.WriteLine($"| {method.Key} | {string.Join(" | ", cells)} |");
        }
    }

    private static IReadOnlyList<SoundVersion> Compare(Mixture mixture)
    {
        var comparison = new MethodComparison(RoomMixtures.RateHz, hasReference: true, hasClean: true);
        comparison.Push(mixture.Main, mixture.Reference, mixture.Clean);
        comparison.Finish();
        return comparison.Versions;
    }
}
