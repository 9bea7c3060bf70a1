using BioZ.Analysis;
using BioZ.Analysis.Figures;
using BioZ.Analysis.Measures;
using BioZ.Storage.Sessions;

namespace BioZ.SystemTests.Measures;

/// <summary>A measure that BioZ knows nothing of: the highest temperature, less a reference.</summary>
internal sealed class PeakTemperature : Measure<PeakTemperature.Settings>
{
    private int _liveStarts;

    public override string Name => "peak-temperature";
    public override string Title => "Warmth";

    public int LiveStarts => _liveStarts;

    protected override Settings DefaultSettings(MeasureInputs inputs) => new(ReferenceC: 0);

    protected override IEnumerable<MeasureState> Start(Settings settings, MeasureContext context) =>
        context.Inputs.Tracks.Where(track => track.Unit == "°C")
            .Select(track => new State(this, track, context.Inputs.TitleOf(track), settings, context.IsLive));

    internal sealed record Settings(double ReferenceC);

    private sealed class State(PeakTemperature measure, Track input, string title, Settings settings, bool isLive) : MeasureState
    {
        private readonly Queue<(double X, double Y)> _recent = [];
        private double _peakC = double.NegativeInfinity, _expectedRows;
        private long _usableRows;

        public override bool Reads(Track track) => track.InputKey == input.InputKey;

        public override void Add(Stretch stretch, IEnumerable<Block> blocks)
        {
            Interlocked.Add(ref measure._liveStarts, isLive && _expectedRows == 0 ? 1 : 0);
            _expectedRows += stretch.LengthS * input.RateHz;
            foreach (var block in blocks)
            {
                for (var row = 0; row < block.RowCount; row++)
                {
                    if ((block.Quality[row] & FrameQuality.Unusable) == 0)
                    {
                        (_peakC, _usableRows) = (Math.Max(_peakC, block.Values[row]), _usableRows + 1);
                        _recent.Enqueue((block.TimeS(row), block.Values[row]));
                    }
                }
            }

            while (_recent.Count > 200)
            {
                _recent.Dequeue();
            }
        }

        public override IReadOnlyList<MeasureResult> Summarize() =>
        [
            new(title, "The highest sample, less the reference.", Math.Min(1, _usableRows / _expectedRows),
                [new("Peak over reference", _peakC - settings.ReferenceC, "K")])
            {
                Figures = [new("Latest temperatures", new("Time", "s"), new("Temperature", "°C"), new Series("", [.. _recent]))],
            },
        ];
    }
}
