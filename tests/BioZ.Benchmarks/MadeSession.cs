using System.Diagnostics;
using BioZ.Impedance.Calibration;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;

namespace BioZ.Benchmarks;

/// <summary>Writes a long session of noise as fast as the disk takes it, in the blocks that a recorder would write.</summary>
internal static class MadeSession
{
    public const int Modules = 4;
    private const int BlockRows = 500;

    public static (string Id, double WriteS) Record(SessionStore store, int seconds, int tones)
    {
        var (clock, random, now) = (Stopwatch.StartNew(), new Random(1), DateTime.UtcNow);
        var writer = store.Create(
            Actor.CommandLine, new() { Id = SessionHeader.NewId(now), StartedUtc = now, Operator = "benchmark", Notes = new() });
        var blocks = Enumerable.Range(0, 100 * Modules).Select(index =>
        {
            var track = new Track
            {
                Id = index % Modules,
                Kind = TrackKind.Impedance,
                Module = $"M{index % Modules}",
                Signal = "impedance",
                Unit = "Ω",
                Tones = [.. Enumerable.Range(1, tones).Select(tone => new TrackTone(25e3 * tone, 1e-5, 0, ""))],
            };
            var block = new Block(track, BlockRows) { Conditions = new(1, 30, 0, new Correction[tones]) };
            block.Append([.. Enumerable.Range(0, BlockRows * track.Width)
                .Select(at => (at % 2 == 0 ? 500 : -50) + random.NextSingle())], 0);
            return block;
        }).ToList();
        for (var row = 0L; row < 1000L * seconds; row = blocks[^1].EndRow)
        {
            foreach (var (index, block) in blocks.Index())
            {
                block.FirstRow = row + (index / Modules * BlockRows);
            }

            writer.Commit(blocks, [new(row, SessionEventKind.Mark, "Mark")], []);
        }

        store.Complete(Actor.CommandLine, writer);
        return (writer.Header.Id, clock.Elapsed.TotalSeconds);
    }
}
