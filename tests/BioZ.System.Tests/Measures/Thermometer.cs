using BioZ.Instruments;
using BioZ.Storage.Sessions;

namespace BioZ.SystemTests.Measures;

/// <summary>
/// A source that BioZ knows nothing of. It only listens, and swings half a degree about its level once a second.
/// </summary>
internal sealed class Thermometer : InstrumentDriver<Thermometer.Settings>
{
    public const double RateHz = 37.5;

    public override string Name => "thermometer";
    public override OutputKind? Output => null;

    public override bool Recognises(string address) => address == "thermometer:1";

    protected override Task<ISource> OpenAsync(string address, Settings settings, SourceContext context) =>
        Task.FromResult<ISource>(new Source(address, settings, context));

    internal sealed record Settings(double LevelC);

    private sealed class Source(string address, Settings settings, SourceContext context) : ISource
    {
        public IReadOnlyList<SessionModule> Instruments { get; } =
            [new("T-1", "Test,Thermometer,T-1,1", "Skin probe", "wrist", address, IsVirtual: true, "", "")];

        public string Description => "A thermometer on the wrist.";

        public async Task MeasureAsync(double startMs)
        {
            var track = context.Tracks.Open(new Track
            {
                Id = 0,
                Kind = TrackKind.Baseband,
                Module = "T-1",
                Signal = "temperature",
                Unit = "°C",
                RateHz = RateHz,
            });
            context.Tracks.Show([track]);
            for (var row = 0; !context.Gate.Ended.IsCancellationRequested; await Task.Delay(20))
            {
                for (; startMs + (1000 * (row + 1) / RateHz) <= context.Tracks.NowMs; row++)
                {
                    track.Write(startMs + (1000 * row / RateHz),
                        [(float)(settings.LevelC + (0.5 * Math.Sin(Math.Tau * row / RateHz)))]);
                }
            }
        }

        public ValueTask DisposeAsync() => ValueTask.CompletedTask;
    }
}
