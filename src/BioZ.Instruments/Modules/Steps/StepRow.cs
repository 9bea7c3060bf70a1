using BioZ.Acquisition.Runs;
using BioZ.Impedance.Calibration;
using BioZ.Instruments.Modules.Samples;
using BioZ.Storage.Sessions;

namespace BioZ.Instruments.Modules.Steps;

/// <summary>The row of a slow track that steps are filling: a whole sweep, or one pattern of a scan.</summary>
/// <remarks>A row is measured on one range, as any other, so that it can be recomputed with another calibration.</remarks>
internal sealed class StepRow
{
    private readonly SitePlan _site;
    private readonly double[] _rangesV;
    private readonly float[] _ohms;
    private readonly Correction[] _corrections;
    private BlockConditions _conditions;
    private FrameQuality _quality;
    private double _peakV;
    private int _tonesMeasured;

    public StepRow(Track track, SitePlan site)
    {
        (Track, _site, _rangesV) = (track, site, site.Module.RangesV(site.Channel));
        (_ohms, _corrections) = (new float[track.Width], new Correction[track.Tones.Count]);
        RangeV = site.RangeV ?? _rangesV[^1];
        Clear();
    }

    public Track Track { get; }

    /// <summary>The largest at first, then the one that suited the last whole row.</summary>
    public double RangeV { get; private set; }

    public bool IsEmpty => _tonesMeasured == 0;
    public ReadOnlySpan<float> Ohms => _ohms;
    public FrameQuality Quality => _quality | (_tonesMeasured < _corrections.Length ? FrameQuality.Incomplete : 0);
    public BlockConditions Conditions => _conditions with { Corrections = [.. _corrections] };

    public void Add(int firstTone, StepMean mean)
    {
        mean.Ohms.CopyTo(_ohms, 2 * firstTone);
        mean.Corrections.CopyTo(_corrections, firstTone);
        _tonesMeasured += mean.Corrections.Length;
        (_conditions, _quality, _peakV) = (mean.Conditions, _quality | mean.Quality, Math.Max(_peakV, mean.PeakV));
    }

    public void Clear()
    {
        if (_site.RangeV is null && (Quality & (FrameQuality.Incomplete | FrameQuality.LeadOff)) == 0)
        {
            RangeV = Quality.HasFlag(FrameQuality.Clipped) ? _rangesV[^1] : _rangesV[RangeControl.Fitting(_rangesV, _peakV)];
        }

        Array.Fill(_ohms, float.NaN);
        Array.Fill(_corrections, Correction.None);
        (_quality, _peakV, _tonesMeasured) = (FrameQuality.None, 0, 0);
    }
}
