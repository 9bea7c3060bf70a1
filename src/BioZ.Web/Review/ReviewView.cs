using BioZ.Analysis;
using BioZ.Storage.Sessions;

namespace BioZ.Web.Review;

/// <summary>What a reviewer is looking at. Every way to change it keeps it within the session.</summary>
public sealed record ReviewView(SessionOverview Session)
{
    public const int MaxInputs = 8;
    public const double DefaultToneHz = 50e3;
    private const int DefaultInputs = 4;
    private const int FewestRows = 8;

    /// <summary>Null for the whole session, however long it grows.</summary>
    public Stretch? Zoom { get; private init; }

    public Stretch? Selection { get; private init; }

    /// <summary>Null until it is placed.</summary>
    public double? PlacedCursorS { get; private init; }

    public TrackQuantity Quantity { get; init; } = TrackQuantity.Magnitude;

    /// <summary>Each track shows its tone nearest to this. Null shows all.</summary>
    public double? ToneHz { get; init; } = DefaultToneHz;

    /// <summary>The ids of the inputs shown, with commas between them. Empty for the first few.</summary>
    public string InputIds { get; init; } = "";

    /// <summary>The place of the raw capture shown.</summary>
    public int Capture { get; init; }

    public Stretch Visible => Zoom ?? new(0, Math.Max(Session.DurationS, Session.FrameS));

    /// <summary>What statistics and exports are of.</summary>
    public Stretch Range => Selection ?? Visible;

    public double CursorS => PlacedCursorS ?? OnRow(Visible.At(0.5));

    public IReadOnlyList<SessionInput> Inputs()
    {
        var ids = InputIds.Split(',').ToHashSet();
        List<SessionInput> chosen = [.. Session.Inputs.Where(input => ids.Contains($"{input.Id}")).Take(MaxInputs)];
        return chosen.Count > 0
            ? chosen
            : [.. Session.Inputs.OrderBy(input => input.Kind == TrackKind.Transfer).Take(DefaultInputs)];
    }

    /// <summary>With too many, the first makes way.</summary>
    public ReviewView Toggling(SessionInput input)
    {
        var ids = Inputs().Select(each => each.Id).ToList();
        return this with { InputIds = string.Join(',', ids.Remove(input.Id) ? ids : ids.Append(input.Id).TakeLast(MaxInputs)) };
    }

    public ReviewView Showing(Stretch wanted)
    {
        var lengthS = Math.Max(wanted.LengthS, FewestRows * Session.FrameS);
        if (!double.IsFinite(wanted.LengthS) || lengthS >= Session.DurationS)
        {
            return this with { Zoom = null };
        }

        var fromS = Math.Clamp(wanted.At(0.5) - (lengthS / 2), 0, Session.DurationS - lengthS);
        return this with { Zoom = new(Math.Round(fromS, 9), Math.Round(fromS + lengthS, 9)) };
    }

    public ReviewView Whole() => this with { Zoom = null };

    /// <param name="factor">Below one zooms in.</param>
    /// <param name="aboutS">The time that keeps its place; by default the cursor, if that is in sight.</param>
    public ReviewView Zoomed(double factor, double? aboutS = null)
    {
        var (anchorS, least) =
            (aboutS ?? (Visible.Holds(CursorS) ? CursorS : Visible.At(0.5)), FewestRows * Session.FrameS / Visible.LengthS);
        factor = Math.Max(factor, least);
        return Showing(new(anchorS - (factor * (anchorS - Visible.FromS)), anchorS + (factor * (Visible.ToS - anchorS))));
    }

    /// <param name="fraction">Of the visible length.</param>
    public ReviewView Panned(double fraction) => Showing(new(Visible.At(fraction), Visible.At(1 + fraction)));

    /// <summary>Pans if it must, to keep the cursor in sight.</summary>
    public ReviewView Pointing(double seconds) => WithCursor(seconds) is var view && !Visible.Holds(view.CursorS)
        ? view.Panned(Visible.FractionOf(view.CursorS) - 0.5)
        : view;

    public ReviewView WithCursor(double? seconds) =>
        this with { PlacedCursorS = seconds is { } time && double.IsFinite(time) ? OnRow(time) : null };

    /// <summary>The ends may come in either order. Without a row between them, nothing is selected.</summary>
    public ReviewView Selecting(double oneS, double otherS)
    {
        var wanted = new Stretch(OnEdge(Math.Min(oneS, otherS)), OnEdge(Math.Max(oneS, otherS)));
        return this with { Selection = wanted.LengthS > 0 ? wanted : null };
    }

    public ReviewView WithoutSelection() => this with { Selection = null };

    /// <summary>The keys of the time plot, as browsers name them, with "Shift+" before an arrow.</summary>
    public ReviewView After(string key) => key switch
    {
        "+" or "=" => Zoomed(0.5),
        "-" => Zoomed(2),
        "0" => Whole(),
        "ArrowLeft" => Pointing(CursorS - Math.Max(Session.FrameS, Visible.LengthS / 100)),
        "ArrowRight" => Pointing(CursorS + Math.Max(Session.FrameS, Visible.LengthS / 100)),
        "Shift+ArrowLeft" => Panned(-0.5),
        "Shift+ArrowRight" => Panned(0.5),
        "Home" => Pointing(0),
        "End" => Pointing(Session.DurationS),
        "[" => Selecting(CursorS, Selection?.ToS > CursorS ? Range.ToS : Visible.ToS),
        "]" => Selecting(Selection?.FromS <= CursorS ? Range.FromS : Visible.FromS, CursorS + Session.FrameS),
        "Enter" => Showing(Range),
        "Delete" or "Backspace" => WithoutSelection(),
        _ => this,
    };

    private double OnRow(double seconds) => OnEdge(Math.Min(seconds, Session.DurationS - Session.FrameS));

    private double OnEdge(double seconds) =>
        Math.Round(Math.Round(Math.Clamp(seconds, 0, Session.DurationS) / Session.FrameS) * Session.FrameS, 9);
}
