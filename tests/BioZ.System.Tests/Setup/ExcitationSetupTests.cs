using System.Text;
using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Setup;
using BioZ.Emulator;
using BioZ.Impedance.Excitation;
using BioZ.Storage.Protocols;
using BioZ.Storage.Sessions;
using BioZ.SystemTests.Live;
using BioZ.Web.Setup;
using BioZ.Web.Setup.Electrodes;
using BioZ.Web.Setup.Excitations;
using Microsoft.Extensions.Logging.Abstractions;

namespace BioZ.SystemTests.Setup;

/// <summary>What the Set-up page does, below the browser. V0001 plays waveforms; V0002 has four inputs on a matrix.</summary>
public sealed class ExcitationSetupTests : IAsyncLifetime
{
    private RunningLab _running = null!;
    private SetupDesk _desk = null!;
    private SetupDraft _draft = null!;

    public async ValueTask InitializeAsync()
    {
        _running = await RunningLab.StartAsync(new() { Models = [VirtualModel.M1, VirtualModel.Q4], FreeRunningClocks = true });
        _desk = new SetupDesk(_running.Lab);
        _draft = new SetupDraft(_running.Lab.Modules, _running.Lab.Experiment, _desk, NullLogger<SetupDraft>.Instance)
        {
            Uncalibrated = true,
        };
    }

    public ValueTask DisposeAsync() => _running.DisposeAsync();

    [Fact]
    public async Task Each_excitation_goes_through_a_protocol_file_to_a_stored_spectrum_of_the_frequencies_shown()
    {
        var (actor, module) = (RunningLab.Operator, Facts("V0001"));
        var part = await ChooseAsync(new([new([], 1)], "", module.Id));
        var choices = ExcitationChoice.Offered(module, part.Inputs[0]).Skip(1).ToList();
        Assert.Equal(8, choices.Count);
        foreach (var choice in choices)
        {
            var input = choice.ApplyTo(part.Inputs[0], module.Band(1), 0.4);
            input = input with { Sweep = input.Sweep is null ? null : input.Sweep with { Points = 4 } };
            var file = ProtocolFile.Write(_draft.Protocol.With(part, input) with { Name = choice.Name });
            var read = await ProtocolFile.ReadAsync(new MemoryStream(Encoding.UTF8.GetBytes(file)));
            _draft.Load(_desk.Bind(read, ["V0002", "V0001"]), "");
            await _draft.PreviewAsync(actor);

            var site = Assert.Single(_draft.Request.Sites);
            Assert.Equal((choice.Kind, input.Waveform, input.Sweep), (site.Waveform?.Kind, site.Waveform, site.Sweep));
            Assert.Empty(site.Tones!);
            Assert.InRange(_draft.Picture.Share!.Value, 0.395, 0.4 + 1e-9);
            Assert.NotNull(WaveformFigure.Of(_draft.Picture.Inputs[0]));

            var run = await _desk.StartAsync(actor, _draft.Protocol, _draft.Request);
            Assert.Equal(_draft.Protocol.Fingerprint(), _desk.ProtocolOf(run.Plan).Fingerprint());
            var recording = await _running.Lab.Experiment.StartRecordingAsync(
                actor, new SessionNotes("", "", ""), TimeSpan.FromSeconds(input.Sweep is null ? 0.05 : 0.7));
            await recording.Completion;
            await _running.Lab.Experiment.FinishAsync(actor);

            using var session = _running.Lab.Sessions.Open(actor, _running.Lab.Sessions.List(actor)[0].Id);
            var track = Assert.Single(session.Tracks);
            Assert.Equal(input.Waveform?.ToString() ?? $"{input.Sweep}", track.Excitation);
            Assert.Equal(
                _draft.Picture.Inputs[0].Measured.Select(tone => tone.FrequencyHz),
                track.Tones.Select(tone => tone.FrequencyHz));
            Assert.NotEmpty(session.Blocks(track));
        }
    }

    [Fact]
    public async Task A_matrix_module_is_offered_its_groupings_and_scans_and_no_waveform()
    {
        var (plain, matrix) = (new ModuleOffers(Facts("V0001")), new ModuleOffers(Facts("V0002")));
        Assert.Equal((0, false, 1), (plain.Electrodes, plain.TestsLeads, plain.Groupings().Count));
        Assert.Equal(["8", "4+4", "2+2+2+2"], matrix.Groupings().Select(grouping => $"{grouping}"));

        var part = new ProtocolModule([new([], 1) { Electrodes = new(1, 4, 3, 2) }], "", "V0002");
        foreach (var grouping in matrix.Groupings())
        {
            part = await ChooseAsync(part.On(grouping.Channels));
            Assert.Equal(grouping.ToString(), string.Join('+', _draft.Preview.Plan!.Sites.Select(site => site.Tones.Count)));
            Assert.Equal(new(1, 4, 3, 2), _draft.Preview.Plan.Sites[0].Electrodes);
            Assert.Equal(_draft.Preview.Plan.Sites.Select(site => site.Electrodes), part.Inputs.Select(matrix.ElectrodesOf));
        }

        Assert.Equal(
            ["Multisine", "Stepped sweep"], ExcitationChoice.Offered(Facts("V0002"), part.Inputs[0]).Select(each => each.Name));
        foreach (var (choice, patterns) in ScanChoice.Offered(matrix.Electrodes).Zip([208, 96, 40, 16]))
        {
            await ChooseAsync(part.Scanning(choice.Scan));
            var site = Assert.Single(_draft.Preview.Plan!.Sites);
            Assert.Equal((8, patterns), (site.Tones.Count, site.Scan!.Patterns.Count));
        }
    }

    [Fact]
    public async Task A_set_up_over_the_limit_is_still_pictured_and_can_be_scaled_back()
    {
        var part = await ChooseAsync(new([new([], 1)], "", "V0001"));
        var square = new WaveformSpec(WaveformKind.Square, 1.2e-3) { FrequencyHz = 101e3 };
        _draft.Edit(_draft.Protocol.With(part, part.Inputs[0] with { Tones = [], Waveform = square }));
        await _draft.PreviewAsync(RunningLab.Operator);

        Assert.Contains("120.0 %", _draft.Preview.Refusal);
        Assert.Equal("101, 303, 505, 707, 909 kHz", SetupPicture.Frequencies(_draft.Picture.Inputs[0].Measured));

        _draft.Edit(_draft.Protocol.Scaled(0.8 / _draft.Picture.Share!.Value));
        await _draft.PreviewAsync(RunningLab.Operator);
        Assert.InRange(_draft.Preview.Plan!.ShareOfLimit, 0.798, 0.8 + 1e-6);

        foreach (var faulty in new ProtocolInput[]
        {
            new([], 1) { Waveform = square with { FrequencyHz = double.NaN } },
            new([], 1) { Waveform = square with { CurrentA = double.NaN } },
            new([], 1) { Sweep = new(FromHz: double.NaN) },
            new([], 1) { Sweep = new(Points: -1) },
            new([], 1) { Sweep = new() { ShareOfLimit = double.NaN } },
        })
        {
            _draft.Edit(_draft.Protocol.With(part, faulty));
            await _draft.PreviewAsync(RunningLab.Operator);
            Assert.Null(_draft.Preview.Plan);
            Assert.Empty(Assert.Single(_draft.Picture.Inputs).Measured);
        }
    }

    private ModuleFacts Facts(string id) =>
        _running.Lab.Modules.List(RunningLab.Operator).Single(module => module.Facts?.Id == id).Facts!;

    private async Task<ProtocolModule> ChooseAsync(ProtocolModule part)
    {
        await _draft.ProposeAsync(RunningLab.Operator, _draft.Protocol with { Modules = [part] }, keepsTones: false);
        await _draft.PreviewAsync(RunningLab.Operator);
        Assert.Null(_draft.Preview.Refusal);
        return _draft.Protocol.Modules[0];
    }
}
