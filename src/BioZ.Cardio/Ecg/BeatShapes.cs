using System.Numerics.Tensors;
using BioZ.Cardio.Streaming;

namespace BioZ.Cardio.Ecg;

/// <summary>Places the R wave within a complex, and sorts complexes into families of one shape.</summary>
internal sealed class BeatShapes
{
    /// <summary>How much ECG is wanted either side of a complex.</summary>
    public const double ReachS = 0.22;

    /// <summary>How far from the middle of a complex its R wave may lie.</summary>
    public const double SearchS = 0.08;

    private const double ShapeRateHz = 250;
    private const int ShapeHalfLength = 25;
    private const int MaxFamilies = 6;
    private const double SameShape = 0.85;

    private readonly List<Family> _families = [];
    private double _upwardness;

    public (double TimeS, double OnsetS, bool IsTypical) Place(Waveform ecg, double middleS)
    {
        var smooth = ecg.Smoothed(35);
        var (from, to) = (smooth.IndexAt(middleS - SearchS), smooth.IndexAt(middleS + SearchS));
        var (highest, lowest) = (smooth.Highest(from, to), smooth.Lowest(from, to));
        var baseline = smooth.Values.AsSpan(smooth.IndexAt(middleS - 0.12)..(from + 1));
        var level = TensorPrimitives.Sum<double>(baseline) / baseline.Length;
        var upwardness = (smooth[highest] + smooth[lowest] - (2 * level)) / Math.Max(smooth[highest] - smooth[lowest], double.Epsilon);

        // Where R and S are about equal, keeping to the earlier choice stops the mark from hopping between them.
        var isUpward = upwardness + (0.35 * Math.Sign(_upwardness)) > 0;
        _upwardness = double.Lerp(_upwardness, isUpward ? 1 : -1, 0.1);
        var timeS = smooth.ExtremeTime(isUpward ? highest : lowest);

        var family = Join(smooth.Resampled(timeS - (ShapeHalfLength / ShapeRateHz), ShapeRateHz, (2 * ShapeHalfLength) + 1).Values);
        return (timeS, timeS - OnsetLeadS(family.Shape), _families.TrueForAll(other => other.Weight <= family.Weight));
    }

    /// <summary>Walks back from the R wave until the shape has been calm for 12 ms.</summary>
    private static double OnsetLeadS(double[] shape)
    {
        Span<double> slopes = stackalloc double[shape.Length - 1];
        TensorPrimitives.Subtract(shape.AsSpan(1), shape.AsSpan(..^1), slopes);
        var calm = 0.08 * Math.Abs(TensorPrimitives.MaxMagnitude<double>(slopes));
        var onset = ShapeHalfLength - 2;
        for (var index = onset - 1; index >= 0 && onset - index <= 3; index--)
        {
            onset = Math.Abs(slopes[index]) > calm ? index : onset;
        }

        return (ShapeHalfLength - onset) / ShapeRateHz;
    }

    private Family Join(double[] shape)
    {
        TensorPrimitives.Subtract(shape, TensorPrimitives.Sum<double>(shape) / shape.Length, shape);
        Family? family = null;
        foreach (var other in _families)
        {
            other.Weight *= 0.97;
            family = other.Weight > (family?.Weight ?? 0) && TensorPrimitives.CosineSimilarity<double>(shape, other.Shape) > SameShape
                ? other
                : family;
        }

        if (family is null)
        {
            if (_families.Count == MaxFamilies)
            {
                _families.Remove(_families.MinBy(other => other.Weight)!);
            }

            _families.Add(family = new Family(shape));
        }

        for (var index = 0; index < shape.Length; index++)
        {
            family.Shape[index] += (shape[index] - family.Shape[index]) / (family.Weight + 1);
        }

        family.Weight++;
        return family;
    }

    private sealed record Family(double[] Shape)
    {
        /// <summary>The number of its beats, the older ones counting less.</summary>
        public double Weight { get; set; }
    }
}
