using BioZ.Acquisition.Calibration;
using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Setup;
using BioZ.Acquisition.Tests.Rigs;
using BioZ.Emulator;
using BioZ.Impedance;
using BioZ.Impedance.Planning;
using BioZ.Storage.Protocols;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Tests.Runs;

public class FourChannelTests
{
    [Fact]
    public async Task Four_sites_read_eight_frequencies_within_two_thousandths_while_another_module_runs()
    {
        // At 100 kS/s all but 13 and 31 kHz are undersampled, and 59, 183, 473 and 997 kHz are mirrored.
        string[] tones = ["13k:30u 997k:300u", "31k:60u 473k:250u", "59k:100u 307k:200u", "121k:150u 183k:150u"];
        await using var rig = await Readout.RigOf(VirtualModel.Q4, VirtualModel.M1);
        var (four, one) = (rig.AddressOf(0).ToString(), rig.AddressOf(1).ToString());
        List<SiteRequest> sites =
        [
            .. tones.Select((text, index) => new SiteRequest(four) { Channel = index + 1, Tones = Rig.Tones(text) }),
            new SiteRequest(one) { Tones = Rig.Tones("23k:50u 245k:200u") },
        ];
        foreach (var site in sites)
        {
            var request = new CalibrationRequest([site.Module]) { Tones = site.Tones!, Channels = [site.Channel ?? 1] };
            Assert.Null(Assert.Single(await rig.Lab.Calibrator.CalibrateAsync(Rig.Operator, request)).Failure);
        }

        var tracks = await rig.StoreAsync(new RunRequest(sites, []) { AcceptUnsynchronised = true }, 0.5);

        Assert.Equal(10, tracks.Sum(track => track.Key.Tones.Count));
        Assert.All(tracks, track =>
        {
            var module = rig.Modules.Single(each => each.Identity.SerialNumber == track.Key.Module);
            Assert.Equal(500, track.Count());
            Assert.InRange(track.ErrorPercent(hertz => module.TrueImpedanceOhms(hertz, track.Key.Channel)), 0, 0.2);
            Assert.Equal(module == rig.Modules[0] ? ElectrodePattern.InRow(track.Key.Channel) : null, track.Key.Electrodes);
        });
    }

    [Theory]
    [InlineData(4, 2)]
    [InlineData(2, 4)]
    [InlineData(1, 8)]
    public async Task The_planner_groups_the_tones_and_gives_each_a_bin_of_its_own(int inputs, int tonesEach)
    {
        await using var rig = await Readout.RigOf(VirtualModel.Q4, VirtualModel.M1);
        var chosen = new Protocol
        {
            Name = "",
            Modules =
            [
                new([.. Enumerable.Range(1, inputs).Select(channel => new ProtocolInput([], channel))],
                    "", $"{rig.AddressOf(0)}"),
                new([new ProtocolInput([])], "", $"{rig.AddressOf(1)}"),
            ],
        };
        var proposal = new SetupDesk(rig.Lab).Propose(Rig.Operator, Purpose.TissueSpectrum, chosen);

        var plan = rig.Lab.Experiment.Preview(
            Rig.Operator, SetupDesk.RequestOf(proposal.Protocol) with { Uncalibrated = true, AcceptUnsynchronised = true });

        Assert.Equal([.. Enumerable.Repeat(tonesEach, inputs), 8], plan.Sites.Select(site => site.Tones.Count));
        var bins = plan.Sites.SelectMany(site => site.Tones).Select(tone => (int)(tone.FrequencyHz / 1000) % 100)
            .Select(bin => Math.Min(bin, 100 - bin)).ToHashSet();
        Assert.Equal(16, bins.Except([0, 50]).Count());
    }

    [Fact]
    public async Task Electrodes_are_checked_read_back_logged_and_kept_with_the_track()
    {
        await using var rig = await Rig.StartAsync(
            2, throughProxies: true,
                new VirtualRackOptions { FreeRunningClocks = true, Models = [VirtualModel.Q4, VirtualModel.M1] });
        var witness = new OutputWitness(rig.Modules);
        SiteRequest Site(int channel, string electrodes, string tones = "11k:50u", int module = 0) =>
            new($"{rig.AddressOf(module)}")
            {
                Channel = channel,
                Tones = Rig.Tones(tones),
                Electrodes = ElectrodePattern.Parse(electrodes),
            };
        (string Cause, SiteRequest[] Sites)[] refused =
        [
            ("short the source", [Site(1, "3,3,1,2")]),
            ("short the input", [Site(1, "1,4,2,2")]),
            ("not there", [Site(1, "1,17,2,3")]),
            ("join two sources", [Site(1, "1,4,2,3"), Site(2, "4,8,6,7", "13k:50u")]),
            ("join two sources", [Site(1, "1,5,2,3"), Site(2, "1,4,2,3", "13k:50u") with { Electrodes = null }]),
            ("no switch matrix", [Site(1, "1,4,2,3", module: 1)]),
            ("shares a DFT bin", [Site(1, "1,4,2,3"), Site(1, "1,4,2,3", "189k:50u", module: 1) with { Electrodes = null }]),
        ];
        foreach (var (cause, sites) in refused)
        {
            var refusal = await Assert.ThrowsAsync<InvalidRequestException>(
                () => rig.Lab.Experiment.StartAsync(Rig.Operator, Readout.Uncalibrated(sites)));
            Assert.Contains(cause, refusal.Message);
        }

        var request = Readout.Uncalibrated(Site(1, "9,12,11,10"));
        rig.Proxies[0].EditCommand = line => line.Replace("ROUT:SOUR1 9,12", "ROUT:SOUR1 9,13", StringComparison.Ordinal);
        await Assert.ThrowsAsync<SafetyRefusalException>(() => rig.Lab.Experiment.StartAsync(Rig.Operator, request));
        Assert.Equal(0, witness.SwitchOns);

        rig.Proxies[0].EditCommand = line => line;
        var track = Assert.Single(await rig.StoreAsync(request, 0.1));

        // The third site with its voltage leads swapped, through a front end that is a few percent off at 11 kHz.
        Assert.InRange(track.ErrorPercent(hertz => -rig.Modules[0].TrueTransferOhms(hertz, new(9, 12), new(10, 11))), 0, 15);
        Assert.Equal(new ElectrodePattern(9, 12, 11, 10), track.Key.Electrodes);
        var entry = (await rig.AuditAsync()).Last(each => each.Action == "run.start");
        Assert.Contains("drive 9-12, sense 11-10", entry.Summary);
    }

    [Fact]
    public async Task The_contact_check_finds_the_one_input_whose_lead_is_off()
    {
        await using var rig = await Readout.RigOf(VirtualModel.Q4);
        rig.Modules[0].BrokenLead = 9;
        var sites = Enumerable.Range(1, 4).Select(channel => new SiteRequest($"{rig.AddressOf(0)}") { Channel = channel });

        var findings = await new ContactCheck(rig.Lab).RunAsync(
            Rig.Operator, Readout.Uncalibrated([.. sites]) with { Tones = Rig.Tones("20k:50u 130k:200u") });

        Assert.Equal(
            [false, false, true, false], findings.Select(finding => finding.Tones[0].Quality.HasFlag(FrameQuality.LeadOff)));
        Assert.Equal([0, 0, 1, 0], findings.Select(finding => finding.Advice.Count));
    }
}
