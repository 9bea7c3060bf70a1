using System.Text.RegularExpressions;

namespace BioZ.SystemTests.Network;

public class OutsideSlaveTests
{
    [Theory]
    [InlineData("0")]
    [InlineData("1")]
    public async Task Ptp4l_follows_a_virtual_grandmaster_with_multicast_or_unicast_delay_requests(string hybrid)
    {
        using NetworkNamespace host = new(), rack = new();
        await host.LinkAsync("eth0", "192.0.2.2", rack, "192.0.2.1");
        await rack.Start(BiozProcess.Path, "emulate", "--interface", "eth0").StandardOutput.ReadLineAsync();

        var ptp4l = host.Start(
            "timeout", "60", Needs.Program("ptp4l"), "-i", "eth0", "-S", "-s", "-m", "-q", "--free_running", "1",
            "--hybrid_e2e", hybrid, "--summary_interval", "-4", "--freq_est_interval", "0", "--tx_timestamp_timeout", "200",
            "--uds_address", "/run/ptp4l");

        var report = Match.Empty;
        while (!report.Success && await ptp4l.StandardOutput.ReadLineAsync() is { } line)
        {
            report = Regex.Match(line, @"master offset +(?<offset>-?\d+) s0 freq +\S+ path delay +-?[1-9]");
        }

        // The module's clock is up to 3 s off, but were its timescale misread it would seem 37 s off.
        Assert.True(report.Success, "ptp4l never measured an offset.");
        Assert.InRange(long.Parse(report.Groups["offset"].Value, null), -3_100_000_000, 3_100_000_000);
    }
}
