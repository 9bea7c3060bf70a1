using System.Text;
using BioZ.Impedance;
using BioZ.Impedance.Excitation;
using BioZ.Impedance.Planning;
using BioZ.Storage.Accounts;
using BioZ.Storage.Protocols;
using BioZ.Storage.Tests.Audit;

namespace BioZ.Storage.Tests.Protocols;

[Quick]
public sealed class ProtocolTests : AuditedFolder
{
    private const string Text = """
        { "biozProtocol": 1, "name": "Brust µ", // typed by hand
          "modules": [{ "site": "Chest", "inputs": [{ "tones": [{ "frequencyHz": 50000, "currentA": 1e-4 },] }] }] }
        """;

    private const string Rich = """
        { "biozProtocol": 1, "name": "All", "compensateCarrier": true, "modules": [
          { "inputs": [{ "waveform": { "kind": "sineChirp", "currentA": 5e-5, "endHz": 150000 } }] },
          { "inputs": [
            { "tones": [{ "frequencyHz": 311000, "currentA": 1e-4 }],
              "electrodes": { "sourcePlus": 1, "sourceMinus": 4, "sensePlus": 2, "senseMinus": 3 } },
            { "channel": 2, "tones": [{ "frequencyHz": 313000, "currentA": 1e-4 }],
              "electrodes": { "sourcePlus": 5, "sourceMinus": 8, "sensePlus": 6, "senseMinus": 7 } }] },
          { "inputs": [{ "tones": [{ "frequencyHz": 417000, "currentA": 1e-4 }],
            "scan": { "patterns": [{ "sourcePlus": 9, "sourceMinus": 10, "sensePlus": 11, "senseMinus": 12 }] } }] },
          { "inputs": [{ "sweep": { "fromHz": 2000, "toHz": 900000, "points": 12.0 } }] }] }
        """;

    private static readonly Actor Operator = new("operator-1", Roles.Operator);

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    public async Task A_file_is_read_as_an_editor_saves_it(string name)
    {
        var encoding = Encoding.GetEncoding(name);

        var protocol = await ProtocolFile.ReadAsync(new MemoryStream([.. encoding.Preamble, .. encoding.GetBytes(Text)]));

        Assert.Equal(("Brust µ", "Chest"), (protocol.Name, protocol.Modules[0].Site));
        Assert.Equal([new Tone(50e3, 100e-6)], protocol.Modules[0].Inputs[0].Tones);
    }

    [Theory]
    [InlineData("\"currentA\"", "\"currentMa\"", typeof(InvalidDataException), "currentMa")]
    [InlineData(", \"currentA\": 1e-4", "", typeof(InvalidDataException), "'modules[0].inputs[0].tones[0].currentA' is missing")]
    [InlineData("1e-4", "1e-4, \"currentA\": 1e-5", typeof(InvalidDataException), "tones[0].currentA' is given twice")]
    [InlineData("1e-4", "1e-4, \"CurrentA\": 1e-5", typeof(InvalidDataException), "tones[0].CurrentA' is given twice")]
    [InlineData("1e-4", "1e-320", typeof(InvalidRequestException), "1 nA")]
    [InlineData("1e-4", "0,0001", typeof(InvalidDataException), "line 2")]
    [InlineData("\"biozProtocol\": 1", "\"biozProtocol\": 2", typeof(InvalidDataException), "Upgrade")]
    [InlineData("\"biozProtocol\": 1,", "", typeof(InvalidDataException), "not a BioZ protocol")]
    [InlineData("\"modules\": [", "\"modules\": [null, ", typeof(InvalidRequestException), "modules")]
    [InlineData("Chest", "\\ud800", typeof(InvalidDataException), "protocol")]
    [InlineData("site", "\\ud800", typeof(InvalidDataException), "protocol")]
    [InlineData("50000", "50500", typeof(InvalidRequestException), "whole number")]
    [InlineData("1e-4", "6e-4", typeof(SafetyRefusalException), "120.0 %")]
    public async Task A_faulty_file_is_refused_with_its_cause(string good, string bad, Type refusal, string cause) =>
        Assert.Contains(cause, (await Assert.ThrowsAsync(refusal, () => ReadAsync(Text.Replace(good, bad)))).Message);

    [Theory]
    [InlineData("\"sineChirp\"", "\"noise\"", typeof(InvalidDataException), "waveform.kind")]
    [InlineData(", \"currentA\": 5e-5", "", typeof(InvalidDataException), "waveform")]
    [InlineData("\"endHz\": 150000", "\"order\": 9", typeof(InvalidRequestException), "has no order")]
    [InlineData("\"endHz\"", "\"frequencyHz\": 0, \"endHz\"", typeof(SafetyRefusalException), "Direct current")]
    [InlineData("5e-5", "5e-4", typeof(SafetyRefusalException), "of the patient current limit")]
    [InlineData("\"points\": 12.0", "\"shareOfLimit\": 0.99", typeof(SafetyRefusalException), "of the patient current limit")]
    [InlineData("5e-5", "5e-10", typeof(InvalidRequestException), "1 nA")]
    [InlineData("\"points\": 12.0", "\"current\": 1e-5", typeof(InvalidDataException), "sweep.current' is not a known key")]
    [InlineData("12.0", "12.5", typeof(InvalidDataException), "sweep.points")]
    [InlineData("\"points\": 12.0", "\"timing\": null", typeof(InvalidDataException), "timing")]
    [InlineData("{ \"sweep\"", "{ \"tones\": [{ \"frequencyHz\": 1e4, \"currentA\": 1e-6 }], \"sweep\"",
        typeof(InvalidRequestException), "only one")]
    [InlineData("\"sourceMinus\": 8", "\"sourceMinus\": 5", typeof(InvalidRequestException), "short the source")]
    [InlineData("\"sourceMinus\": 8", "\"sourceMinus\": 1", typeof(InvalidRequestException), "join two sources")]
    [InlineData("\"senseMinus\": 12", "\"senseMinus\": 11", typeof(InvalidRequestException), "short the input")]
    [InlineData(", \"senseMinus\": 12", "", typeof(InvalidDataException), "patterns[0]")]
    [InlineData("\"patterns\": [", "\"patterns\": [null, ", typeof(InvalidRequestException), "patterns")]
    [InlineData("\"inputs\": [", "\"inputs\": [null, ", typeof(InvalidRequestException), "null")]
    public async Task A_faulty_excitation_or_wiring_is_refused_too(string good, string bad, Type refusal, string cause) =>
        Assert.Contains(cause, (await Assert.ThrowsAsync(refusal, () => ReadAsync(Rich.Replace(good, bad)))).Message);

    [Fact]
    public async Task Excitations_and_electrodes_are_saved_in_full_and_tell_versions_apart()
    {
        var store = new ProtocolStore(Folder, Log, Time);
        var file = ProtocolFile.Write(store.Save(Operator, await ReadAsync(Rich)));
        var inputs = (await ReadAsync(file)).AllInputs();

        Assert.Equal(new WaveformSpec(WaveformKind.SineChirp, 5e-5) { FrequencyHz = 10e3, EndHz = 150e3 }, inputs[0].Waveform);
        Assert.Equal(new SteppedSweep(2e3, 900e3, 12), inputs[4].Sweep);
        Assert.Equal(new ElectrodePattern(1, 4, 2, 3), inputs[1].Electrodes);
        Assert.Equal([new ElectrodePattern(9, 10, 11, 12)], inputs[3].Scan!.Patterns);
        foreach (var (before, after) in new[] { ("150000", "160000"), ("Minus\": 12", "Minus\": 13"), ("true", "false") })
        {
            Assert.StartsWith("All v1 (file ", store.LabelOfFile(await ReadAsync(file.Replace(before, after))));
        }
    }

    [Fact]
    public void Sweeps_take_turns_on_one_body_and_add_up_on_separate_samples()
    {
        ProtocolModule sweeping = new([new([]) { Sweep = new() { ShareOfLimit = 0.4 } }]);
        ProtocolModule steady = new([new([new(50e3, 150e-6)])]);
        var protocol = new Protocol { Name = "", Modules = [sweeping, sweeping, steady] };

        Assert.Equal(0.5, protocol.ShareOfLimit(), 9);
        Assert.Equal(double.Hypot(0.8, 0.3), (protocol with { SeparateSamples = true }).ShareOfLimit(), 9);
    }

    [Fact]
    public async Task Saving_adds_a_version_and_keeps_the_earlier_one()
    {
        var (store, colleague) = (new ProtocolStore(Folder, Log, Time), new Actor("operator-2", Roles.Operator));
        var first = store.Save(Operator, await ReadAsync(Text));
        var stronger = await ReadAsync(Text.Replace("1e-4", "2e-4").Replace("Brust", "BRUST"));

        Assert.Equal("Brust µ v1", store.Save(colleague, first).Label());
        Assert.Equal("Brust µ v2", store.Save(colleague, stronger).Label());

        Assert.Equal([(2, "operator-2"), (1, "operator-1")], store.List(Admin).Select(each => (each.Version, each.Author)));
        Assert.Equal(100e-6, store.Read(Admin, store.List(Admin)[1].Id).Modules[0].Inputs[0].Tones[0].CurrentA);
        Assert.Throws<ForbiddenException>(() => store.Save(new Actor("reviewer-1", Roles.Reviewer), first));

        store.Archive(Operator, store.List(Admin)[0].Id);
        Assert.All(store.List(Admin), version => Assert.True(version.IsArchived));
        store.Save(Operator, stronger);
        Assert.All(store.List(Admin), version => Assert.False(version.IsArchived));
    }

    [Fact]
    public async Task An_edited_file_cannot_pass_for_the_saved_version()
    {
        var store = new ProtocolStore(Folder, Log, Time);
        var file = ProtocolFile.Write(store.Save(Operator, await ReadAsync(Text)));

        Assert.Equal("Brust µ v1", store.LabelOfFile(await ReadAsync(file)));
        Assert.StartsWith("Brust µ v1 (file ", store.LabelOfFile(await ReadAsync(file.Replace("50000", "60000"))));
    }

    private static Task<Protocol> ReadAsync(string text) =>
        ProtocolFile.ReadAsync(new MemoryStream(Encoding.UTF8.GetBytes(text)));
}
