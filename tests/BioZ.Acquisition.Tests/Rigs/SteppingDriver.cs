using System.Collections.Concurrent;
using BioZ.Impedance.Excitation;
using BioZ.Instruments;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Tests.Rigs;

/// <summary>A made-up instrument that switches on again and again, as fast as it can, and keeps every command in order.</summary>
/// <param name="kind">Null for an instrument that only listens.</param>
internal sealed class SteppingDriver(OutputKind? kind) : InstrumentDriver<SteppingDriver.Settings>
{
    public override string Name => "stepping";

    public override OutputKind? Output => kind;

    /// <summary>True for each command to switch on, and false for each to switch off.</summary>
    public ConcurrentQueue<bool> Commands { get; } = [];

    /// <summary>Lets a test write tracks in the name of the latest source.</summary>
    public TrackSink? Tracks { get; private set; }

    public static SourceRequest Request(params Tone[] tones) => new("stepping://bench", new Settings(tones));

    public override bool Recognises(string address) => address.StartsWith("stepping://", StringComparison.Ordinal);

    protected override Task<ISource> OpenAsync(string address, Settings settings, SourceContext context)
    {
        Tracks = context.Tracks;
        return Task.FromResult<ISource>(new Source(this, settings.Tones, context));
    }

    internal sealed record Settings(Tone[] Tones);

    private sealed class Source(SteppingDriver driver, Tone[] tones, SourceContext context) : ISource, IOutput
    {
        public IReadOnlyList<SessionModule> Instruments => [new("S1", "Test,Stepper,S1,1", "", "", "bench", true, "", "")];
        public string Description => "Steps without a pause.";
        public IReadOnlyList<PlannedOutput> Outputs => driver.Output is null ? [] : [new(this, tones)];
        public string Title => "Stepper S1";
        public OutputKind Kind => driver.Output!.Value;
        public OutputRoute? Route => null;

        public async Task MeasureAsync(double startMs)
        {
            while (driver.Output is not null)
            {
                context.Gate.SwitchOn(this, tones, () =>
                {
                    // Widens the moment between the interlock's checks and the command, in which a STOP could slip through.
                    Thread.SpinWait(2000);
                    driver.Commands.Enqueue(true);
                });
                await Task.Yield();
            }

            await Task.Delay(Timeout.Infinite, context.Gate.Ended);
        }

        public void SwitchOff() => driver.Commands.Enqueue(false);

        public Task<string?> ConfirmOffAsync() => Task.FromResult<string?>(null);

        public ValueTask DisposeAsync() => ValueTask.CompletedTask;
    }
}
