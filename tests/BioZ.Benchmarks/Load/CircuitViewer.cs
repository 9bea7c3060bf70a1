using System.Buffers;
using System.Net.WebSockets;
using System.Text.Json;
using System.Text.RegularExpressions;
using BioZ.Web.Live;
using MessagePack;

namespace BioZ.Benchmarks.Load;

/// <summary>
/// A viewer of the Live page that draws nothing. It speaks Blazor's protocol and answers as a browser would, so the server
/// does all of its work; two cores cannot carry fifty real browsers.
/// </summary>
internal sealed partial class CircuitViewer : IDisposable
{
    private const int Invocation = 1, Completion = 3, Ping = 6, ObjectReference = 1;

    private readonly ClientWebSocket _socket = new();
    private readonly ArrayBufferWriter<byte> _outgoing = new();
    private string _rootComponents = "";
    private int _objects;

    /// <summary>The pushes to its plots so far. It claims that the whole page is on its screen.</summary>
    public long Updates { get; private set; }

    /// <summary>While true it reads and answers nothing, like a frozen browser.</summary>
    public bool IsStalled { get; set; }

    /// <summary>Completes when its connection has ended.</summary>
    public Task Ended { get; private set; } = Task.CompletedTask;

    public static async Task<CircuitViewer> OpenAsync(Uri address, string cookie)
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseCookies = false });
        http.DefaultRequestHeaders.Add("Cookie", cookie);
        var operations = Marker().Matches(await http.GetStringAsync(address)).Select((marker, index) =>
            new { type = "add", ssrComponentId = index + 1, marker = JsonElement.Parse(marker.Groups[1].Value) });
        var viewer = new CircuitViewer { _rootComponents = JsonSerializer.Serialize(new { batchId = 1, operations }) };
        viewer._socket.Options.SetRequestHeader("Cookie", cookie);
        await viewer._socket.ConnectAsync(new UriBuilder(address) { Scheme = "ws", Path = "_blazor" }.Uri, default);
        var handshake = "{\"protocol\":\"blazorpack\",\"version\":1}\u001e"u8.ToArray();
        await viewer._socket.SendAsync(handshake, WebSocketMessageType.Text, true, default);
        await viewer._socket.ReceiveAsync(new byte[3], default);
        viewer.Queue("start", "StartCircuit", address.AbsoluteUri, address.AbsoluteUri, "[]", "");
        viewer.Ended = viewer.AnswerAsync();
        return viewer;
    }

    public void Dispose() => _socket.Dispose();

    [GeneratedRegex("""<!--Blazor:(\{"type":"server".*?\})-->""")]
    private static partial Regex Marker();

    private async Task AnswerAsync()
    {
        var (buffer, filled) = (new byte[1 << 20], 0);
        try
        {
            while (_socket.State == WebSocketState.Open)
            {
                if (_outgoing.WrittenCount > 0)
                {
                    await _socket.SendAsync(_outgoing.WrittenMemory, WebSocketMessageType.Binary, true, default);
                    _outgoing.ResetWrittenCount();
                }

                while (IsStalled)
                {
                    await Task.Delay(50);
                }

                filled += (await _socket.ReceiveAsync(buffer.AsMemory(filled), default)).Count;
                var taken = TakeMessages(buffer.AsMemory(0, filled));
                buffer.AsSpan(taken..filled).CopyTo(buffer);
                filled -= taken;
            }
        }
        catch (Exception closed) when (closed is WebSocketException or ObjectDisposedException or OperationCanceledException)
        {
            // The caller sees it by Ended.
        }
    }

    /// <summary>Each has its length in front, seven bits to a byte.</summary>
    private int TakeMessages(ReadOnlyMemory<byte> bytes)
    {
        for (var taken = 0; ;)
        {
            var (length, at) = (0, taken);
            for (var isLast = false; !isLast && at < bytes.Length; at++)
            {
                length |= (bytes.Span[at] & 0x7F) << (7 * (at - taken));
                isLast = bytes.Span[at] < 0x80;
            }

            if (length == 0 || at + length > bytes.Length)
            {
                return taken;
            }

            Answer(MessagePackSerializer.Deserialize<object?[]>(bytes.Slice(at, length)));
            taken = at + length;
        }
    }

    private void Answer(object?[] message)
    {
        switch (Convert.ToInt32(message[0], null), message.ElementAtOrDefault(3), message.ElementAtOrDefault(4))
        {
            case (Ping, _, _):
                Queue([Ping]);
                break;
            case (Completion, _, _):
                Queue(null, "UpdateRootComponents", _rootComponents, "");
                break;
            case (Invocation, "JS.RenderBatch", object[] batch):
                Queue(null, "OnRenderCompleted", batch[0], null);
                break;
            case (Invocation, "JS.BeginInvokeJS", object[] call):
                Updates += call[1] is "push" ? 1 : 0;
                var result = call[1] is "push" ? $"{(int)LiveParts.All}"
                    : Convert.ToInt32(call[3], null) == ObjectReference ? $"{{\"__jsObjectId\":{++_objects}}}" : "null";
                Queue(null, "EndInvokeJSFromDotNet", call[0], true, $"[{call[0]},true,{result}]");
                break;
            case (Invocation, "JS.Error", object[] error):
                throw new IOException($"The circuit failed: {error[0]}");
        }
    }

    private void Queue(string? id, string target, params object?[] arguments) =>
        Queue([Invocation, new Dictionary<string, string>(), id, target, arguments]);

    private void Queue(object?[] message)
    {
        var bytes = MessagePackSerializer.Serialize(message);
        for (var length = bytes.Length; length > 0; length >>= 7)
        {
            _outgoing.Write([(byte)((length & 0x7F) | (length > 0x7F ? 0x80 : 0))]);
        }

        _outgoing.Write(bytes);
    }
}
