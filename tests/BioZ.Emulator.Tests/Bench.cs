using System.Buffers.Binary;
using System.Globalization;
using System.Net.Sockets;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;
using BioZ.Emulator.Loads;
using BioZ.Lxi.Modules;
using BioZ.Lxi.Scpi;

namespace BioZ.Emulator.Tests;

/// <summary>One frame as it came over the wire.</summary>
internal sealed record Frame(PacketHeader Packet, long Sequence, long Number, int[] Codes)
{
    public bool Has(PacketStatus flag) => Packet.Status.HasFlag(flag);

    /// <summary>Volts rms, by the definition of the DFT.</summary>
    public Complex Volts(double hertz) => Codes
        .Select((code, k) => code * Complex.FromPolarCoordinates(1, -Math.Tau * hertz * k / (Codes.Length * 1000.0)))
        .Aggregate(Complex.Add) * (Math.Sqrt(2) * Packet.VoltsPerCode / Codes.Length);
}

/// <summary>The least that a host needs in order to use one module through its sockets.</summary>
internal sealed class Bench(VirtualModule module, VirtualRack? ownRack = null) : IAsyncDisposable
{
    public VirtualModule Module => module;

    public ScpiClient Scpi { get; } = new(module.Address, TimeSpan.FromSeconds(30));

    public static async Task<Bench> StartAsync(VirtualLoad? load = null)
    {
        var rack = await VirtualRack.StartAsync(new() { FreeRunningClocks = true, Load = load is null ? null : _ => load });
        return new Bench(rack.Modules[0], rack);
    }

    public static async Task<Bench> StartQ4Async(VirtualRackOptions? options = null)
    {
        var rack = await VirtualRack.StartAsync((options ?? new()) with { FreeRunningClocks = true, Models = [VirtualModel.Q4] });
        return new Bench(rack.Modules[0], rack);
    }

    /// <summary>Sends commands and gives the number of the first error that they cause.</summary>
    public async Task<int> TryAsync(string commands) =>
        int.Parse((await Scpi.QueryAsync($"*CLS;{commands};:SYST:ERR?")).Split(',')[0], CultureInfo.InvariantCulture);

    public async Task SetAsync(string commands) => Assert.Equal(0, await TryAsync(commands));

    /// <summary>Sends a waveform over a connection of its own, and gives the number of the error that it causes.</summary>
    public async Task<int> TryWaveformAsync(float[] amperes)
    {
        await using var stream = new NetworkStream(await module.Address.ConnectAsync(default), ownsSocket: true);
        byte[] bytes = [.. MemoryMarshal.AsBytes(amperes.AsSpan())];
        await stream.WriteAsync(
            (byte[])[.. Encoding.ASCII.GetBytes($"SOUR:WAV #6{bytes.Length:D6}"), .. bytes, .. ";:SYST:ERR?\n"u8]);
        using var reader = new StreamReader(stream);
        return int.Parse((await reader.ReadLineAsync())!.Split(',')[0], CultureInfo.InvariantCulture);
    }

    public Task SwitchOnAsync(string settings) => SetAsync($"{settings};:OUTP:PROT:WDOG 5;:OUTP ON");

    public async Task<NetworkStream> OpenStreamAsync(long sequence = 0)
    {
        var port = ModuleDescription.Parse(await Scpi.QueryBytesAsync("SYST:DESC?")).StreamPort;
        var stream = new NetworkStream(await (module.Address with { Port = port }).ConnectAsync(default), ownsSocket: true);
        var request = new byte[8];
        BinaryPrimitives.WriteInt64LittleEndian(request, sequence);
        await stream.WriteAsync(request);
        return stream;
    }

    public async IAsyncEnumerable<Frame> FramesAsync(long sequence = 0)
    {
        await using var stream = await OpenStreamAsync(sequence);
        for (var head = new byte[PacketHeader.MinLength]; ;)
        {
            await stream.ReadExactlyAsync(head);
            var packet = PacketHeader.Read(head);
            Scpi.TrySend("OUTP:PROT:WDOG:FEED");
            for (var index = 0; index < packet.FrameCount; index++)
            {
                var bytes = new byte[packet.SamplesPerFrame * sizeof(int)];
                await stream.ReadExactlyAsync(bytes);
                yield return new Frame(
                    packet, packet.Sequence + index, packet.FrameNumber + index, [.. MemoryMarshal.Cast<byte, int>(bytes)]);
            }
        }
    }

    /// <summary>Settled frames, all from after this call.</summary>
    public async Task<List<Frame>> CaptureAsync(int count, int channel = 1) => await FramesAsync()
        .Where(frame => frame.Packet.Channel == channel).Skip(1).Where(frame => !frame.Has(PacketStatus.Settling)).Take(count)
        .ToListAsync();

    public async Task<Complex> MeanVoltsAsync(double hertz, int channel = 1) =>
        (await CaptureAsync(20, channel)).Select(frame => frame.Volts(hertz)).Aggregate(Complex.Add) / 20;

    /// <summary>Frames of one unbroken stream, in the course of which an action is taken.</summary>
    public async IAsyncEnumerable<Frame> DuringAsync(Action action)
    {
        await foreach (var (index, frame) in FramesAsync().Skip(1).SkipWhile(frame => frame.Has(PacketStatus.Settling)).Index())
        {
            if (index == 0)
            {
                action();
            }

            yield return frame;
        }
    }

    public async ValueTask DisposeAsync()
    {
        Scpi.Dispose();
        await (ownRack?.DisposeAsync() ?? default);
    }
}
