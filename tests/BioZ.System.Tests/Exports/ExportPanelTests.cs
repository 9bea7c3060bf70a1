using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.SystemTests.Browser;
using Microsoft.Playwright;

namespace BioZ.SystemTests.Exports;

[LowPriority]
public sealed class ExportPanelTests(Chromium chromium)
{
    [Fact]
    public async Task A_reviewer_cancels_one_export_and_saves_another()
    {
        await using var dashboard = await TestDashboard.StartAsync();
        var id = KnownSession.StoreLong(dashboard.Get<DataFolder>(), dashboard.Get<AuditLog>());
        await using var tab = await dashboard.OpenAsync(chromium, Roles.Reviewer, $"/sessions/{id}");
        Task ChooseAsync(string field, string label) =>
            tab.Field(field).SelectOptionAsync(new SelectOptionValue { Label = label });

        await ChooseAsync("Format", "CSV: Cole parameters");
        var cancelled = await tab.Page.RunAndWaitForDownloadAsync(() => tab.Button("Export").ClickAsync());
        await Assertions.Expect(tab.Field("Export progress")).ToBeVisibleAsync();
        await tab.Button("Cancel export").ClickAsync();
        await tab.SeesAsync("Cancelled.");
        Assert.NotNull(await cancelled.FailureAsync());

        await ChooseAsync("Format", "CSV: impedances");
        await ChooseAsync("Rate", "Means of 10 s");
        var saved = await tab.Page.RunAndWaitForDownloadAsync(() => tab.Button("Export").ClickAsync());
        await tab.SeesAsync("Exported.");

        Assert.Equal($"bioz-{id}_0.1Hz.csv", saved.SuggestedFilename);
        Assert.Equal(1 + (100 * 3), (await File.ReadAllLinesAsync(await saved.PathAsync())).Length);
        await tab.AssertAccessibleAsync();
        await tab.ScreenshotAsync("export-panel");
    }
}
