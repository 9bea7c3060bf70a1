using System.Net;
using System.Text.Json;
using BioZ.Formats.Spectra;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.SystemTests.Browser;
using static BioZ.SystemTests.Spectra.SpectrumSamples;

namespace BioZ.SystemTests.Spectra;

public sealed class SpectrumRouteTests
{
    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task An_operator_imports_a_large_file_and_a_reviewer_only_exports()
    {
        await using var dashboard = await TestDashboard.StartAsync();
        using var olga = dashboard.Client(Roles.Operator);
        using var rita = dashboard.Client(Roles.Reviewer);
        var text = Table(
            "f,re,im", (hertz, ohms) => $"{hertz / 1000},{ohms.Real},{ohms.Imaginary}",
            [.. Enumerable.Range(401, 900).Select(ohms => (double)ohms)]);
        async Task<HttpResponseMessage> PostAsync(HttpClient client, string query, string body)
        {
            using var content = new StringContent(body);
            return await client.PostAsync($"/api/v1/spectra?name=arm.csv&{query}", content, Cancel);
        }

        Assert.True(text.Length > Web.Hosting.Pipeline.MaxRequestBytes);
        Assert.Equal(HttpStatusCode.Forbidden, (await PostAsync(rita, "", "1,2,-3\n")).StatusCode);
        Assert.Equal(HttpStatusCode.BadRequest, (await PostAsync(olga, "frequencyunit=kHz", "1,2,-3\n")).StatusCode);
        Assert.Equal(HttpStatusCode.BadRequest, (await PostAsync(olga, "sign=minus", "1,2,-3\n")).StatusCode);
        Assert.Equal(HttpStatusCode.BadRequest, (await PostAsync(olga, "", "no table")).StatusCode);
        var created = await PostAsync(olga, "frequency-unit=kHz&subjectCode=S-1", text);
        Assert.Equal(HttpStatusCode.Created, created.StatusCode);
        var id = JsonElement.Parse(await created.Content.ReadAsStringAsync(Cancel)).GetProperty("sessionId").GetString();

        // Whichever way it leaves, it reads back as a load for the emulator.
        (string, int)[] exports = [("spectrum?number=100", 0), ("spectrum?number=100&format=z", 0), ("export?format=csv", 99)];
        foreach (var (route, index) in exports)
        {
            var read = await SpectrumFile.ReadAsync(
                await rita.GetStreamAsync($"/api/v1/sessions/{id}/{route}", Cancel), null, Cancel);
            Assert.InRange((read.Spectra[index].ImpedanceAt(1e4) - Cole(1e4, 500)).Magnitude, 0, 1e-4);
        }

        var logged = dashboard.Get<AuditReader>().Read(Rita, new AuditFilter(Action: "spectrum"), 10).Entries;
        Assert.Equal(["spectrum.export", "spectrum.export", "spectrum.import"], logged.Select(entry => entry.Action));
        Assert.All(logged, entry => Assert.Equal(id, entry.Subject));
    }
}
