using System.Text;

namespace BioZ.Lxi.Serving;

/// <summary>The device's side of one SCPI connection: bytes in, replies out, with its own error queue.</summary>
public sealed class ScpiSession(ScpiCommandSet commands) : IDisposable
{
    internal const int MaxMessageLength = 320 * 1024;
    private const int MaxHeaderLength = 200;

    private readonly StringBuilder _replies = new();
    private string _unfinished = "";
    private bool _discarding;

    /// <summary>Raised once, when the connection has ended.</summary>
    public event Action<ScpiSession>? Closed;

    internal StatusRegisters Status { get; } = new();

    internal bool HasReply => _replies.Length > 0;

    internal int StatusByte => Status.StatusByte(HasReply);

    public void Dispose() => Interlocked.Exchange(ref Closed, null)?.Invoke(this);

    /// <summary>Runs every message that these bytes complete.</summary>
    /// <param name="end">VXI-11's END, which ends a message as a line feed does.</param>
    internal void Receive(ReadOnlySpan<byte> bytes, bool end = false)
    {
        var text = (_unfinished + Encoding.Latin1.GetString(bytes)).AsSpan();
        while ((_discarding ? text.IndexOf('\n') : ScpiSyntax.IndexOf(text, '\n')) is >= 0 and var length)
        {
            Finish(text[..length]);
            text = text[(length + 1)..];
        }

        if (text.Length > MaxMessageLength && !_discarding)
        {
            Status.Report(ScpiError.InputBufferOverrun);
            _discarding = true;
        }

        if (end)
        {
            Finish(text);
        }

        _unfinished = end || _discarding ? "" : text.ToString();
    }

    /// <summary>Removes and returns waiting reply bytes, through the terminator if one is given and comes first.</summary>
    internal byte[] TakeReply(int most = int.MaxValue, char? terminator = null)
    {
        var text = _replies.ToString(0, Math.Min(most, _replies.Length));
        var length = terminator is { } last && text.IndexOf(last) is >= 0 and var at ? at + 1 : text.Length;
        _replies.Remove(0, length);
        return Encoding.Latin1.GetBytes(text, 0, length);
    }

    /// <summary>A device clear: forgets unfinished input and unread replies.</summary>
    internal void Clear()
    {
        (_unfinished, _discarding) = ("", false);
        _replies.Clear();
    }

    private void Finish(ReadOnlySpan<char> message)
    {
        if (!_discarding)
        {
            Run(message);
        }

        _discarding = false;
    }

    private void Run(ReadOnlySpan<char> message)
    {
        var (path, answered) = ("", false);
        foreach (var unit in ScpiSyntax.Split(message, ';').Select(unit => unit.TrimStart()).Where(unit => unit != ""))
        {
            var headerLength = unit.AsSpan().IndexOfAny(" \t\r") is >= 0 and var space ? space : unit.Length;
            var header = unit[..Math.Min(headerLength, MaxHeaderLength)];
            if (!header.StartsWith('*'))
            {
                header = header.StartsWith(':') ? header[1..] : path + header;
                path = header[..Math.Min(header.LastIndexOf(':') + 1, MaxHeaderLength)];
            }

            try
            {
                var arguments = unit.AsSpan(headerLength).TrimStart();
                if (commands.Run(this, header, arguments.IsEmpty ? [] : ScpiSyntax.Split(arguments, ',')) is { } reply)
                {
                    _replies.Append(answered ? ";" : "").Append(reply);
                    answered = true;
                }
            }
            catch (ScpiErrorException refusal)
            {
                Status.Report(refusal.Error);
            }
        }

        _replies.Append(answered ? "\n" : "");
    }
}
