namespace BioZ.Exchange.Reports.Figures;

/// <summary>Draws values on two axes. Its methods take points in the axes' units.</summary>
internal sealed class Chart
{
    private const double Left = 44;
    private const double Right = 8;
    private const double Top = 13;
    private const double Bottom = 25;

    /// <summary>A generous width for a character, since each output measures text in its own font.</summary>
    private const double LetterWidth = 0.58 * Drawing.FontSize;

    private readonly List<Shape> _shapes = [];
    private readonly double _width;
    private readonly double _height;
    private readonly Axis _x;
    private readonly Axis _y;
    private double _lastMarkX = double.NegativeInfinity;

    /// <param name="hasEqualScales">Makes a unit as long on one axis as on the other, so that a circle is round.</param>
    public Chart(double width, double height, Axis x, Axis y, bool hasEqualScales = false)
    {
        (_width, _height, _x, _y) = (width, height, x, y);
        if (hasEqualScales)
        {
            var perPoint = Math.Max(x.Span / InnerWidth, y.Span / InnerHeight);
            (_x, _y) = (x.Widened(perPoint * InnerWidth), y.Widened(perPoint * InnerHeight));
        }

        foreach (var (value, text) in _x.Ticks((int)Math.Max(4, InnerWidth / 36)))
        {
            _shapes.Add(new Stroke([At(value, _y.Least), At(value, _y.Most)], Ink.Grid, 0.5));
            _shapes.Add(new Label(new(At(value, _y.Least).X, height - Bottom + 9), text, Rgb: Ink.Muted));
        }

        foreach (var (value, text) in _y.Ticks((int)Math.Max(5, InnerHeight / 18)))
        {
            _shapes.Add(new Stroke([At(_x.Least, value), At(_x.Most, value)], Ink.Grid, 0.5));
            _shapes.Add(new Label(new(Left - 3, At(_x.Least, value).Y + 2.4), text, 1, Rgb: Ink.Muted));
        }

        var widest = _y.Ticks((int)Math.Max(5, InnerHeight / 18)).Select(tick => tick.Text.Length).DefaultIfEmpty().Max();
        _shapes.Add(new Label(new(Left + (InnerWidth / 2), height - 5), x.Title));
        _shapes.Add(
            new Label(new(Math.Max(6, Left - 8 - (widest * LetterWidth)), Top + (InnerHeight / 2)), y.Title, ReadsUpward: true));
    }

    private double InnerWidth => _width - Left - Right;
    private double InnerHeight => _height - Top - Bottom;

    public void Line(IEnumerable<(double X, double Y)> points, int rgb)
    {
        var placed = Place(points);
        _shapes.Add(placed is [var only] ? new Dot(only, rgb, 1.2) : new Stroke(placed, rgb));
    }

    public void Fill(IEnumerable<(double X, double Y)> outline, int rgb) => _shapes.Add(new Area(Place(outline), rgb, 0.3));

    public void Dot(double x, double y, int rgb, double radius) => _shapes.Add(new Dot(At(x, y), rgb, radius));

    /// <summary>A stripe of the full height, wide enough to see however short it is.</summary>
    public void Shade(double fromX, double toX, int rgb)
    {
        var (from, to) = (At(fromX, _y.Most), At(toX, _y.Least));
        to = to with { X = Math.Max(to.X, from.X + 0.8) };
        _shapes.Add(new Area([from, new(to.X, from.Y), to, new(from.X, to.Y)], rgb, 0.35));
    }

    /// <summary>A numbered upright line. Call from left to right: a number with no room is left out.</summary>
    public void Mark(double x, int number)
    {
        var top = At(x, _y.Most);
        if (top.X - _lastMarkX > 4 * LetterWidth)
        {
            _lastMarkX = top.X;
            _shapes.Add(new Label(top with { Y = Top - 2.5 }, $"{number}", Rgb: Ink.Muted));
        }

        _shapes.Add(new Stroke([top, At(x, _y.Least)], Ink.Muted, 0.5, IsDashed: true));
    }

    /// <param name="legend">Goes in a line below.</param>
    public Drawing Finish(params IReadOnlyList<(string Text, int Rgb)> legend)
    {
        Point[] corners = [At(_x.Least, _y.Least), At(_x.Most, _y.Least), At(_x.Most, _y.Most), At(_x.Least, _y.Most)];
        _shapes.Add(new Stroke([.. corners, corners[0]], Ink.Line, 0.6));
        var x = Left;
        foreach (var (text, rgb) in legend)
        {
            _shapes.Add(new Stroke([new(x, _height + 4), new(x + 8, _height + 4)], rgb, 2.5));
            _shapes.Add(new Label(new(x + 11, _height + 6.5), text, 0));
            x += 17 + (text.Length * LetterWidth);
        }

        return new Drawing(_width, _height + (legend.Count > 0 ? 11 : 0), $"{_y.Title} against {_x.Title}", _shapes);
    }

    private Point At(double x, double y) =>
        new(Left + (_x.Place(x) * InnerWidth), _height - Bottom - (_y.Place(y) * InnerHeight));

    private Point[] Place(IEnumerable<(double X, double Y)> points) =>
        [.. points.Where(point => double.IsFinite(point.X + point.Y)).Select(point => At(point.X, point.Y))];
}
