using System.Threading.Channels;
using BioZ.Acquisition.Safety;

namespace BioZ.Web.CommandLine;

/// <summary>Prints a command's alarms on standard error as they are raised.</summary>
internal sealed class AlarmPrinter : IAsyncDisposable
{
    // A full pipe makes printing wait, and the thread that raises an alarm may be one that measures.
    private readonly Channel<Alarm> _waiting = Channel.CreateUnbounded<Alarm>();
    private readonly Task _printing;

    public AlarmPrinter(AlarmBoard alarms)
    {
        alarms.Raised += alarm => _waiting.Writer.TryWrite(alarm);
        _printing = Task.Run(async () =>
        {
            await foreach (var alarm in _waiting.Reader.ReadAllAsync())
            {
                Terminal.Warn(alarm.Text);
            }
        });
    }

    public async ValueTask DisposeAsync()
    {
        _waiting.Writer.Complete();
        await _printing;
    }
}
