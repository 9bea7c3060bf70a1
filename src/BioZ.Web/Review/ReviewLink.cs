using System.Globalization;
using BioZ.Storage.Sessions;
using Microsoft.AspNetCore.WebUtilities;

namespace BioZ.Web.Review;

/// <summary>A view as an address. What is left out or makes no sense takes its default.</summary>
internal static class ReviewLink
{
    public static string Address(this ReviewView view)
    {
        var parts = new Dictionary<string, string?>
        {
            ["from"] = Text(view.Zoom?.FromS),
            ["to"] = Text(view.Zoom?.ToS),
            ["cursor"] = Text(view.PlacedCursorS),
            ["selectFrom"] = Text(view.Selection?.FromS),
            ["selectTo"] = Text(view.Selection?.ToS),
            ["quantity"] = view.Quantity == TrackQuantity.Magnitude ? null : view.Quantity.ToString().ToLowerInvariant(),
            ["tone"] = view.ToneHz == ReviewView.DefaultToneHz ? null : Text(view.ToneHz) ?? "all",
            ["inputs"] = view.InputIds == "" ? null : view.InputIds,
            ["capture"] = view.Capture == 0 ? null : Text(view.Capture + 1),
        };
        return QueryHelpers.AddQueryString($"/sessions/{view.Session.Header.Id}", parts);
    }

    public static ReviewView Read(SessionOverview session, string query)
    {
        var parts = QueryHelpers.ParseQuery(query);
        string Part(string name) => parts.GetValueOrDefault(name).LastOrDefault() ?? "";
        double? Number(string name) =>
            double.TryParse(Part(name), NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
                ? value
                : null;

        var view = new ReviewView(session)
        {
            Quantity = Enum.TryParse<TrackQuantity>(Part("quantity"), true, out var quantity) && Enum.IsDefined(quantity)
                ? quantity
                : TrackQuantity.Magnitude,
            ToneHz = Part("tone") == "all" ? null : Number("tone") is > 0 and var hertz ? hertz : ReviewView.DefaultToneHz,
            InputIds = Part("inputs"),
            Capture = (int)Math.Clamp(Number("capture") ?? 1, 1, Math.Max(1, session.Captures.Count)) - 1,
        };
        view = view.Showing(new(Number("from") ?? 0, Number("to") ?? session.DurationS)).WithCursor(Number("cursor"));
        return (Number("selectFrom"), Number("selectTo")) is ({ } fromS, { } toS) ? view.Selecting(fromS, toS) : view;
    }

    private static string? Text(double? value) => value?.ToString(CultureInfo.InvariantCulture);
}
