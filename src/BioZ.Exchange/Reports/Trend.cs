using BioZ.Exchange.Exports;

namespace BioZ.Exchange.Reports;

/// <summary>A value against time, in as many steps as a printed plot can show. Each step keeps its extremes.</summary>
internal sealed class Trend(TrackSlice part)
{
    private const int MaxSteps = 400;

    private readonly (Spread TimeS, Spread Value)[] _steps =
        new (Spread, Spread)[(int)Math.Clamp(((part.ToS - part.FromS) * part.RateHz) + 1e-6, 1, MaxSteps)];

    public IEnumerable<(Spread TimeS, Spread Value)> Steps => _steps.Where(step => step.Value.Count > 0);

    public void Add(double timeS, double value)
    {
        var index = (int)(((timeS - part.FromS) / (part.ToS - part.FromS) * _steps.Length) + 1e-6);
        ref var step = ref _steps[Math.Min(index, _steps.Length - 1)];
        step.TimeS.Add(timeS);
        step.Value.Add(value);
    }

    /// <summary>The stretches that a line may join: a step without values breaks it.</summary>
    public IEnumerable<(Spread TimeS, Spread Value)[]> Runs()
    {
        for (int start = 0, end = 0; end <= _steps.Length; end++)
        {
            if (end == _steps.Length || _steps[end].Value.Count == 0)
            {
                if (end > start)
                {
                    yield return _steps[start..end];
                }

                start = end + 1;
            }
        }
    }
}
