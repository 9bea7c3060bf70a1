using System.Text.Json;

namespace BioZ.SystemTests.Network;

public class DiscoveryTests(Lab lab) : IClassFixture<Lab>
{
    [Fact]
    public async Task Devices_on_two_interfaces_are_listed_once_each_beside_avahi_and_strangers_are_left_alone()
    {
        const string AllAnswered = """DSO 4.*V0001[^}]*"mdns","vxi11".*V0002[^}]*"mdns","vxi11".*A17""";

        var output = await lab.ExpectAsync(
            AllAnswered, BiozProcess.Path, "discover", "--interface", "eth0", "--interface", "eth1", "--json");

        string[] fields = ["manufacturer", "model", "serialNumber", "address", "interface", "isModule"];
        Assert.Equal(
            [
                $"|||{Lab.Mute}:5025|eth1|False",
                $"Acme|DSO 4||{Lab.Scope}:5025|eth1|False",
                $"BioZ|Virtual M1|V0001|{Lab.Module}:5025|eth0|True",
                $"BioZ|Virtual M1|V0002|{Lab.SecondModule}:5025|eth0|True",
                $"Smith & Co|DMM 6|A17|{Lab.Meter}:5555|eth1|False",
            ],
            JsonElement.Parse(output).GetProperty("devices").EnumerateArray()
                .Select(device => string.Join('|', fields.Select(device.GetProperty))));
        Assert.DoesNotContain("disturbed", await lab.Bench.RunAsync("ls", "/run"));
    }

    [Fact]
    public async Task Only_the_named_interface_is_searched_and_by_default_only_loopback()
    {
        var named = await lab.ExpectAsync("V0002", BiozProcess.Path, "discover", "--interface", "eth0");

        Assert.DoesNotContain("198.51.100.", named);
        Assert.StartsWith(
            "No LXI device answered on loopback", await lab.Host.RunAsync(BiozProcess.Path, "discover", "--seconds", "1"));
    }
}
