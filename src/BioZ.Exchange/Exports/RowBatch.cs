using System.Runtime.InteropServices;
using BioZ.Analysis;
using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Exports;

/// <summary>One exported row, apart from its values.</summary>
/// <param name="Slot">Its stored row, or which interval of a reduced rate from the session's start. A gap can split one.</param>
/// <param name="TimeS">The mean time of its frames.</param>
/// <param name="Frames">How many stored rows it averages.</param>
/// <param name="Quality">Every flag of any of them.</param>
internal readonly record struct Row(long Slot, double TimeS, int Frames, FrameQuality Quality)
{
    /// <summary>For each tone of a transfer impedance; otherwise empty.</summary>
    public double[] PhaseUncertaintyDeg { get; init; } = [];

    public bool IsUsable => (Quality & FrameQuality.Unusable) == 0;

    /// <summary><see cref="Quality"/> has that flag if this holds for any tone.</summary>
    public bool IsPhaseUncertain(int tone) =>
        tone < PhaseUncertaintyDeg.Length && TransferPhases.FlagOf(PhaseUncertaintyDeg[tone]) != 0;
}

/// <summary>Some rows of one track, in a buffer that is used again.</summary>
internal sealed class RowBatch(int width)
{
    private readonly List<float> _values = [];

    public List<Row> Rows { get; } = [];

    /// <summary>Of each stored block that the rows came from.</summary>
    public List<BlockConditions> Conditions { get; } = [];

    public ReadOnlySpan<float> Values(int row) => CollectionsMarshal.AsSpan(_values).Slice(row * width, width);

    public void Add(Row row, ReadOnlySpan<float> values)
    {
        Rows.Add(row);
        _values.AddRange(values);
    }

    public void Clear()
    {
        Rows.Clear();
        Conditions.Clear();
        _values.Clear();
    }
}
