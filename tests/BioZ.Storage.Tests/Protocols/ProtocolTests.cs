using System.Text;
using BioZ.Impedance;
using BioZ.Impedance.Excitation;
using BioZ.Storage.Accounts;
using BioZ.Storage.Protocols;
using BioZ.Storage.Tests.Audit;

namespace BioZ.Storage.Tests.Protocols;

public sealed class ProtocolTests : AuditedFolder
{
    private const string Text = """
        { "biozProtocol": 1, "name": "Brust µ", // typed by hand
          "modules": [{ "site": "Chest", "inputs": [{ "tones": [{ "frequencyHz": 50000, "currentA": 1e-4 },] }] }] }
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
    [InlineData(", \"currentA\": 1e-4", "", typeof(InvalidDataException), "tones[0]")]
    [InlineData("1e-4", "1e-4, \"currentA\": 1e-5", typeof(InvalidDataException), "twice")]
    [InlineData("1e-4", "0,0001", typeof(InvalidDataException), "line 2")]
    [InlineData("\"biozProtocol\": 1", "\"biozProtocol\": 2", typeof(InvalidDataException), "Upgrade")]
    [InlineData("\"biozProtocol\": 1,", "", typeof(InvalidDataException), "not a BioZ protocol")]
    [InlineData("\"modules\": [", "\"modules\": [null, ", typeof(InvalidRequestException), "modules")]
    [InlineData("50000", "50500", typeof(InvalidRequestException), "whole number")]
    [InlineData("1e-4", "6e-4", typeof(SafetyRefusalException), "120.0 %")]
    public async Task A_faulty_file_is_refused_with_its_cause(string good, string bad, Type refusal, string cause) =>
        Assert.Contains(cause, (await Assert.ThrowsAsync(refusal, () => ReadAsync(Text.Replace(good, bad)))).Message);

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
