namespace BioZ.SystemTests.Network;

/// <summary>Other people's LXI and PTP programs against our virtual modules.</summary>
public class InteroperationTests(Lab lab) : IClassFixture<Lab>
{
    private const string Identity = @"^BioZ,Virtual M1,V0001,[0-9.]+$";

    [Theory]
    [InlineData(Identity, "lxi", "scpi", "--raw", "-a", Lab.Module, "*IDN?")]
    [InlineData(Identity, "lxi", "scpi", "-a", Lab.Module, "*IDN?")]
    [InlineData($"Found .*V0002.* {Lab.SecondModule}", "lxi", "discover")]
    [InlineData($"Found .*V0001.* {Lab.Module}", "lxi", "discover", "-m", "-t", "1")]
    [InlineData($"bioz-v0001.local;{Lab.Module};80;.*\"bioz=1\".*\"SerialNumber=V0001\"", "avahi-browse", "-rtp", "_lxi._tcp")]
    [InlineData("^SLAVE,0a0b0cfffe0d0e0f,-?[0-9]+,0$", "lxi", "scpi", "--raw", "-a", Lab.Module, "SYST:CLOC?")]
    [InlineData($"^{Lab.Module}:5025 +BioZ +Virtual M1 +V0001 .* module$", "bioz", "discover", "--address",
        $"TCPIP::{Lab.Module}::INSTR")]
    public async Task Tool_finds_what_it_looks_for(string pattern, string program, params string[] arguments) =>
        Assert.Matches(
            $"(?m){pattern}", await lab.ExpectAsync(pattern, program == "bioz" ? BiozProcess.Path : program, arguments));

    [Theory]
    [InlineData($"TCPIP::{Lab.Module}::INSTR")]
    [InlineData($"TCPIP::{Lab.Module}::5025::SOCKET")]
    public async Task Pyvisa_sends_a_long_message_and_reads_a_block(string resource)
    {
        const string Script = """
            import sys, pyvisa
            module = pyvisa.ResourceManager("@py").open_resource(sys.argv[1], read_termination="\n")
            print(module.query("*CLS;" * 500 + "*IDN?"))
            print(module.query_binary_values("SYST:DESC?", datatype="s", container=bytes))
            """;
        await lab.BuildAsync();
        Needs.That(await lab.Host.RunAsync(Lab.Python, "-c", "import pyvisa_py") == "", "the package python3-pyvisa-py");

        Assert.Contains("\"streamPort\":5030", await lab.ExpectAsync(Identity, Lab.Python, "-c", Script, resource));
    }

    [Theory]
    [InlineData("PARENT_DATA_SET", @"grandmasterIdentity\s+0a0b0c.fffe.0d0e0f")]
    [InlineData("DEFAULT_DATA_SET", @"clockClass\s+248[^=]*clockIdentity\s+02.{4}.fffe.00000[12]")]
    [InlineData("CURRENT_DATA_SET", @"stepsRemoved\s+1\s+offsetFromMaster\s+-?\d{1,4}\.0\s+meanPathDelay\s+[1-9]")]
    [InlineData("TIME_PROPERTIES_DATA_SET", @"currentUtcOffset\s+37[^=]*ptpTimescale\s+0")]
    [InlineData("PORT_DATA_SET", @"portState\s+SLAVE")]
    [InlineData("TIME_STATUS_NP", @"gmPresent\s+true\s+gmIdentity\s+0a0b0c.fffe.0d0e0f")]
    public async Task Pmc_reads_the_data_sets(string dataSet, string pattern) =>
        Assert.Contains($"RESPONSE MANAGEMENT {dataSet}",
            await lab.ExpectAsync(pattern, "pmc", "-4", "-i", "eth0", "-b", "0", $"GET {dataSet}"));
}
