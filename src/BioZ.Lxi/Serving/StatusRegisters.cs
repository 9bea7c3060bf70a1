namespace BioZ.Lxi.Serving;

/// <summary>The IEEE 488.2 status model and the SCPI error queue of one connection.</summary>
internal sealed class StatusRegisters
{
    public const int QueueLength = 32;

    private const int OperationComplete = 1, PowerOn = 128;
    private const int QueryError = 4, DeviceError = 8, ExecutionError = 16, CommandError = 32;
    private const int ErrorAvailable = 4, MessageAvailable = 16, EventSummary = 32, ServiceRequest = 64;

    private readonly List<ScpiError> _errors = [];
    private readonly Dictionary<string, int> _scpiEnables = [];
    private int _events = PowerOn;
    private int _eventEnable;
    private int _serviceEnable;

    public static void AddCommands(ScpiCommandSet commands)
    {
        void Query(string name, Func<StatusRegisters, int> read) =>
            commands.Query(name, call => ScpiCall.Reply(read(call.Session.Status)));
        void Command(string name, Action<StatusRegisters> run) => commands.Command(name, 0, call => run(call.Session.Status));
        void Register(string name, int most, Func<StatusRegisters, int> read, Action<StatusRegisters, int> write)
        {
            commands.Command(name, 1, call => write(call.Session.Status, (int)Math.Round(call.Number(0, "", 0, most))));
            Query(name + "?", read);
        }

        Command("*CLS", status => status.Clear());
        Register("*ESE", byte.MaxValue, status => status._eventEnable, (status, mask) => status._eventEnable = mask);
        Register(
            "*SRE", byte.MaxValue,
            status => status._serviceEnable, (status, mask) => status._serviceEnable = mask & ~ServiceRequest);
        Query("*ESR?", status => Interlocked.Exchange(ref status._events, 0));
        commands.Query("*STB?", call => ScpiCall.Reply(call.Session.StatusByte));

        // No command overlaps the next, so there is never anything to wait for.
        Command("*OPC", status => status._events |= OperationComplete);
        Query("*OPC?", _ => 1);
        Command("*WAI", _ => { });
        Query("*TST?", _ => 0);

        commands.Query("SYSTem:VERSion?", _ => "1999.0");
        commands.Query("SYSTem:ERRor[:NEXT]?", call => ScpiErrorException.Describe(call.Session.Status.NextError()));
        Query("SYSTem:ERRor:COUNt?", status => status._errors.Count);

        // SCPI demands these two registers; no bit of them is in use.
        Command("STATus:PRESet", status => status._scpiEnables.Clear());
        foreach (var name in (string[])["STATus:OPERation", "STATus:QUEStionable"])
        {
            Query($"{name}[:EVENt]?", _ => 0);
            Query($"{name}:CONDition?", _ => 0);
            Register(
                $"{name}:ENABle", short.MaxValue,
                status => status._scpiEnables.GetValueOrDefault(name), (status, mask) => status._scpiEnables[name] = mask);
        }
    }

    public void Report(ScpiError error)
    {
        _events |= (-(int)error / 100) switch { 1 => CommandError, 2 => ExecutionError, 4 => QueryError, _ => DeviceError };
        if (_errors.Count < QueueLength)
        {
            _errors.Add(error);
        }
        else
        {
            _errors[^1] = ScpiError.QueueOverflow;
        }
    }

    public int StatusByte(bool replyWaiting)
    {
        var summary = (_errors.Count > 0 ? ErrorAvailable : 0) | (replyWaiting ? MessageAvailable : 0)
            | ((_events & _eventEnable) != 0 ? EventSummary : 0);
        return summary | ((summary & _serviceEnable) != 0 ? ServiceRequest : 0);
    }

    private void Clear()
    {
        _errors.Clear();
        _events = 0;
    }

    private ScpiError NextError()
    {
        if (_errors is not [var oldest, ..])
        {
            return ScpiError.None;
        }

        _errors.RemoveAt(0);
        return oldest;
    }
}
