using System.Numerics.Tensors;
using BioZ.Cardio.Streaming;
using MathNet.Numerics.Statistics;

namespace BioZ.Cardio.Ecg;

/// <summary>Places the R wave within a complex, and sorts complexes into families of one shape.</summary>
internal sealed class BeatShapes
{
    /// <summary>How much ECG is wanted either side of a complex.</summary>
    public const double ReachS = 0.22;

    /// <summary>How far before the middle of a complex its R wave may lie.</summary>
    public const double SearchS = 0.1;

    private const double ShapeRateHz = 250;
    private const int ShapeHalfLength = 25;
    private const int MaxFamilies = 6;
    private const double SameShape = 0.85;

    private readonly List<Family> _families = [];

    public (double TimeS, double OnsetS, bool IsTypical) Place(Waveform ecg, double middleS)
    {
        // Where R and S, or two notches, are about equal, matching a family keeps the mark from hopping between them.
        var smooth = ecg.Smoothed(30, order: 4);
        var marks = Deflections(smooth, middleS).ConvertAll(timeS => (TimeS: timeS, Shape: Shape(smooth, timeS)));
        var (mark, family) = (marks[0], (Family?)null);
        foreach (var other in _families)
        {
            other.Weight *= 0.97;
            var best = marks.MaxBy(each => other.Likeness(each.Shape));
            if (other.Weight > (family?.Weight ?? 0) && other.Likeness(best.Shape) > SameShape)
            {
                (mark, family) = (best, other);
            }
        }

        (family ??= Found(mark.Shape)).Add(mark.Shape);

        // In bigeminy two families are about as common, and the conducted one has the sharper complex.
        var common = 0.4 * _families.Max(other => other.Weight);
        var typical = _families.Where(other => other.Weight >= common).MaxBy(other => other.Sharpness);
        return (mark.TimeS, mark.TimeS - OnsetLeadS(family.Shape), ReferenceEquals(family, typical));
    }

    /// <summary>The times of the largest deflection, and of the others that reach half of it.</summary>
    private static List<double> Deflections(Waveform smooth, double middleS)
    {
        var level = smooth.Resampled(smooth.StartS, 100, (int)(100 * (smooth.EndS - smooth.StartS)) + 1).Values.Median();
        var size = smooth with { Values = Array.ConvertAll(smooth.Values, value => Math.Abs(value - level)) };
        var (from, to) = (size.IndexAt(middleS - SearchS), size.IndexAt(middleS + (0.6 * SearchS)));
        var largest = size.Peaks(from, to).DefaultIfEmpty(size.Highest(from, to)).MaxBy(peak => size[peak]);
        return [.. size.Peaks(from, to).Where(peak => peak != largest && size[peak] > size[largest] / 2).Prepend(largest)
            .Select(smooth.ExtremeTime)];
    }

    private static double[] Shape(Waveform smooth, double timeS)
    {
        var shape = smooth.Resampled(timeS - (ShapeHalfLength / ShapeRateHz), ShapeRateHz, (2 * ShapeHalfLength) + 1).Values;
        TensorPrimitives.Subtract(shape, TensorPrimitives.Sum<double>(shape) / shape.Length, shape);
        return shape;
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

    private Family Found(double[] shape)
    {
        if (_families.Count == MaxFamilies)
        {
            _families.Remove(_families.MinBy(other => other.Weight)!);
        }

        _families.Add(new Family(shape));
        return _families[^1];
    }

    private sealed record Family(double[] Shape)
    {
        /// <summary>The number of its beats, the older ones counting less.</summary>
        public double Weight { get; set; }

        public double Sharpness =>
            TensorPrimitives.Distance<double>(Shape.AsSpan(1), Shape.AsSpan(..^1)) / TensorPrimitives.Norm<double>(Shape);

        /// <summary>The correlation, less where the sizes differ.</summary>
        public double Likeness(double[] shape) => 2 * TensorPrimitives.Dot<double>(shape, Shape)
            / (TensorPrimitives.SumOfSquares<double>(shape) + TensorPrimitives.SumOfSquares<double>(Shape));

        public void Add(double[] shape)
        {
            Weight++;
            for (var index = 0; index < shape.Length; index++)
            {
                Shape[index] += (shape[index] - Shape[index]) / Weight;
            }
        }
    }
}
