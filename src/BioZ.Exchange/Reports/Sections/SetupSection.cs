using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Reports.Sections;

/// <summary>The modules, where their electrodes were, and every change of settings.</summary>
internal static class SetupSection
{
    public static IEnumerable<ReportPart> Parts(ReportSource source)
    {
        var header = source.Header;
        if (header.Modules.Count == 0)
        {
            yield break;
        }

        yield return new Heading("Set-up");
        var modules = header.Modules.Where(module => source.Slice.IsWanted(module.Id)).ToList();
        yield return header.IsBenchSample ? new Facts(("Meter", modules.FirstOrDefault()?.Identity)) : new Table(
            ["Module", "Identity", "Electrode site", "Clock at the start"],
            [.. modules.Select(module => new[]
            {
                module.Name == "" ? module.Id : $"{module.Id} ({module.Name})",
                module.Identity,
                module.Site == "" ? "Not given" : module.Site,
                module.Grandmaster == "" ? module.ClockState : $"{module.ClockState}, grandmaster {module.Grandmaster}",
            })]);
        if (header.HasSeparateSamples)
        {
            yield return new Paragraph("The operator declared that each module was on a separate sample.");
        }

        // Settings from before the range are still in force within it.
        var settings = source.Slice.Session.Events()
            .Where(happened => happened.Kind == SessionEventKind.Settings && !(happened.TimeMs / 1000 >= source.Slice.Scope.ToS));
        foreach (var part in Listing.Of(["From", "Set by", "Settings (currents are rms)"], [.. settings], happened =>
            [Words.Seconds(happened.TimeMs / 1000), happened.Author ?? "", Words.Shortened(happened.Text)]))
        {
            yield return part;
        }
    }
}
