using System.Numerics;
using BioZ.Storage.Sessions;

namespace BioZ.Storage.Tests.Sessions;

public sealed class EnvelopeTests : SessionFolder
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void AnyRangeOfASessionStillBeingRecordedMatchesItsRows(int seed)
    {
        var random = new Random(seed);
        var rows = new List<(long Row, Complex Z, FrameQuality Quality)>();
        using var writer = Begin();
        for (long first = random.Next(500); first < 60_000;)
        {
            float[] values =
                [.. Enumerable.Range(0, 4 * random.Next(1, 900)).Select(at => (at % 2 == 0 ? 500 : -40) + random.NextSingle())];
            var block = BlockOf(TwoTones, first, values, random.Next(8) == 0 ? FrameQuality.Clipped : FrameQuality.Virtual);
            writer.Commit([block], [], []);
            rows.AddRange(Enumerable.Range(0, block.RowCount)
                .Select(row => (first + row, new Complex(values[(4 * row) + 2], values[(4 * row) + 3]), block.Quality[row])));
            first = block.EndRow + (random.Next(6) == 0 ? 1 << random.Next(13) : 0);
        }

        using var reader = Store.Open(Reviewer, writer.Header.Id);
        for (var trial = 0; trial < 60; trial++)
        {
            var from = trial == 0 ? 0 : random.Next(50_000);
            var (to, quantity) =
                (trial == 0 ? long.MaxValue : from + random.Next(2 << random.Next(17)), (TrackQuantity)(trial % 4));
            var wanted = rows.FindAll(each => each.Row >= from && each.Row < to);
            var most = 2 + random.Next(1 << random.Next(10));
            double Value(Complex z) => new[] { z.Real, z.Imaginary, z.Magnitude, z.Phase * 180 / Math.PI }[(int)quantity];

            var bins = reader.Envelope(TwoTones, 1, quantity, from, to, most);
            Assert.InRange(bins.Count(bin => !bin.IsGap), 0, most);
            Assert.All(bins.Zip(bins.Skip(1)), pair => Assert.Equal(pair.First.EndRow, pair.Second.FirstRow));
            var seen = 0;
            foreach (var bin in bins)
            {
                var inside = wanted.Skip(seen).TakeWhile(each => each.Row < bin.EndRow).ToList();
                var missing = inside.Count < bin.EndRow - bin.FirstRow ? FrameQuality.Missing : 0;
                Assert.Equal(inside.Aggregate(missing, (flags, each) => flags | each.Quality), bin.Quality);
                Assert.Equal(inside.Select(each => Value(each.Z)).DefaultIfEmpty(double.NaN).Min(), bin.Min, 1e-4);
                Assert.Equal(inside.Select(each => Value(each.Z)).DefaultIfEmpty(double.NaN).Max(), bin.Max, 1e-4);
                seen += inside.Count;
            }

            Assert.Equal(wanted.Count, seen);
            var usable = wanted.Where(each => each.Quality != FrameQuality.Clipped).Select(each => Value(each.Z)).ToList();
            var statistics = reader.Statistics(TwoTones, 1, quantity, from, to);
            Assert.Equal((wanted.Count, usable.Count), (statistics.StoredRows, statistics.UsableRows));
            if (usable.Count > 1)
            {
                var mean = usable.Average();
                Assert.Equal(mean, statistics.Mean, 1e-4);
                Assert.Equal(Math.Sqrt(usable.Sum(each => Math.Pow(each - mean, 2)) / (usable.Count - 1)),
                    statistics.StandardDeviation, 1e-4);
                Assert.Equal(usable.Min(), statistics.Min, 1e-4);
                Assert.Equal(usable.Max(), statistics.Max, 1e-4);
            }
        }
    }

    [Fact]
    public void OneRowInAMillionShowsAtTheWidestZoom()
    {
        var ecg = TwoTones with { Kind = TrackKind.Baseband, Tones = [], RateHz = 360 };
        var values = new float[1_000_000];
        (values[612_345], values[17]) = (7, float.NaN);
        using var reader = Store.Open(Reviewer, Record(BlockOf(ecg, 0, values)));

        var bins = reader.Envelope(ecg, 0, TrackQuantity.Magnitude, 0, long.MaxValue, 5);

        Assert.Equal([0, 0, 7, 0], bins.Select(bin => bin.Max));
        Assert.Equal(999_999, reader.Statistics(ecg, 0, TrackQuantity.Magnitude).UsableRows);
    }
}
