using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using BioZ.Emulator;
using BioZ.Lxi.Modules;
using BioZ.Lxi.Scpi;

namespace BioZ.Benchmarks.Load;

/// <summary>The least that any host must do: a process that reads the modules' sockets and drops the bytes.</summary>
internal static class SocketReader
{
    public const string Command = "only-read";
    private const int Seconds = 15;

    /// <returns>The percentage of a core that it took.</returns>
    public static async Task<double> MeasureAsync(VirtualRack rack)
    {
        var ports = await Task.WhenAll(rack.Modules.Select(async module =>
        {
            using var scpi = new ScpiClient(module.Address, TimeSpan.FromSeconds(10));
            return $"{ModuleDescription.Parse(await scpi.QueryBytesAsync(":SYST:DESC?")).StreamPort}";
        }));
        string[] arguments = [typeof(SocketReader).Assembly.Location, Command, .. ports];
        using var reader = Process.Start(new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true })!;
        return double.Parse(await reader.StandardOutput.ReadToEndAsync(), CultureInfo.InvariantCulture);
    }

    public static void Serve(string[] ports)
    {
        foreach (var port in ports)
        {
            new Thread(() => Read(int.Parse(port, CultureInfo.InvariantCulture))) { IsBackground = true }.Start();
        }

        Thread.Sleep(TimeSpan.FromSeconds(2));
        var (before, clock) = (Environment.CpuUsage.TotalTime, Stopwatch.StartNew());
        Thread.Sleep(TimeSpan.FromSeconds(Seconds));
        Console.WriteLine(100 * (Environment.CpuUsage.TotalTime - before) / clock.Elapsed);
    }

    private static void Read(int port)
    {
        using var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        socket.Connect(IPAddress.Loopback, port);
        socket.Send(new byte[sizeof(long)]);
        var buffer = new byte[256 << 10];
        while (socket.Receive(buffer) > 0)
        {
        }
    }
}
