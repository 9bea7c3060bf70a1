using BioZ.Formats.Edf;

namespace BioZ.Exchange.Exports;

/// <summary>A signal of an EDF+ export while its scale is being found.</summary>
internal sealed class EdfColumn(int index, string label, string unit, string description, EdfPace pace, bool holdsFlags)
{
    private (float Least, float Most) _usable = (float.PositiveInfinity, float.NegativeInfinity);
    private (float Least, float Most) _all = (float.PositiveInfinity, float.NegativeInfinity);

    public int Index => index;
    public string Label => label;
    public bool HoldsFlags => holdsFlags;

    public void See(float value, bool isUsable)
    {
        if (float.IsFinite(value))
        {
            _all = (Math.Min(_all.Least, value), Math.Max(_all.Most, value));
            _usable = isUsable ? (Math.Min(_usable.Least, value), Math.Max(_usable.Most, value)) : _usable;
        }
    }

    /// <summary>Scaled to the usable values: one frame with a lead off would otherwise take all 16 bits.</summary>
    public EdfSignal ToSignal()
    {
        var (least, most) = _usable.Least <= _usable.Most ? _usable : _all.Least <= _all.Most ? _all : (0, 0);
        var signal = holdsFlags
            ? EdfSignal.OfWholeNumbers(label, pace.RateHz)
            : EdfSignal.Spanning(label, unit, pace.RateHz, least, most);
        signal.Description = description;
        signal.Filtering = pace.Remark;
        return signal;
    }
}
