using BioZ.Cardio.Streaming;
using MathNet.Numerics.Distributions;

namespace BioZ.Cardio.Tests;

/// <summary>Signals made from formulas, so that every event's time is known.</summary>
internal sealed class Subject
{
    public Subject(double seconds = 40, double heartRatePerMin = 72, double sway = 0.04)
    {
        Seconds = seconds;
        for (var timeS = 0.5; timeS < seconds - 0.6; timeS += 60 / heartRatePerMin * (1 + (sway * Math.Sin(1.3 * timeS))))
        {
            BeatsS.Add(timeS);
        }
    }

    public double Seconds { get; }

    public List<double> BeatsS { get; } = [];

    public static double Bump(double timeS, double centreS, double widthS) =>
        Math.Exp(-0.5 * Math.Pow((timeS - centreS) / widthS, 2));

    /// <summary>P, Q, R, S and T, the R wave being 1 high at time zero.</summary>
    public static double Complex(double timeS, double tWave = 0.3, double tWaveS = 0.26) =>
        (0.12 * Bump(timeS, -0.15, 0.02)) - (0.1 * Bump(timeS, -0.028, 0.007)) + Bump(timeS, 0, 0.009)
        - (0.15 * Bump(timeS, 0.028, 0.007)) + (tWave * Bump(timeS, tWaveS, tWaveS / 6));

    /// <summary>A fast rise from time zero to a peak at 0.15 s, and a slow fall.</summary>
    public static double Pulse(double timeS) => timeS <= 0 ? 0 : Math.Pow(timeS / 0.15, 2) * Math.Exp(2 - (2 * timeS / 0.15));

    /// <summary>Pushes blocks of random sizes up to the given one, taking turns among the inputs, and finishes.</summary>
    public static void Play(int longestBlock, params (SignalInput Input, float[] Samples)[] feeds)
    {
        var (random, done) = (new Random(longestBlock), new int[feeds.Length]);
        while (feeds.Where((feed, index) => done[index] < feed.Samples.Length).Any())
        {
            var turn = random.Next(feeds.Length);
            var length = Math.Min(1 + random.Next(longestBlock), feeds[turn].Samples.Length - done[turn]);
            feeds[turn].Input.Push(feeds[turn].Samples.AsSpan(done[turn], length));
            done[turn] += length;
        }

        Array.ForEach(feeds, feed => feed.Input.Finish());
    }

    public static void Play(params (SignalInput Input, float[] Samples)[] feeds) => Play(int.MaxValue, feeds);

    public static float[] WithGap(float[] samples, double rateHz, double fromS, double toS) =>
        [.. samples.Select((sample, index) => index >= fromS * rateHz && index < toS * rateHz ? float.NaN : sample)];

    /// <summary>What an analysis has to refuse, at 500 Hz.</summary>
    public static float[] Useless(string kind, int seed = 1) => kind switch
    {
        "flat" => new Subject().Sample(500, _ => 3),
        "hum" => new Subject().Sample(500, timeS => Math.Sin((Math.Tau * 49.8 * timeS) + seed)),
        "noise" => new Subject().Sample(500, _ => 0, noise: 1, seed),
        "short" => new Subject(1).Ecg(500),
        _ => WithGap(new Subject().Ecg(500), 500, 0, 40),
    };

    public float[] Sample(double rateHz, Func<double, double> signal, double noise = 0, int seed = 1)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, (int)(Seconds * rateHz))
            .Select(index => (float)(signal(index / rateHz) + Normal.Sample(random, 0, noise)))];
    }

    /// <summary>The sum of a shape over the beats near a time.</summary>
    public double EachBeat(double timeS, Func<double, double> shape)
    {
        double sum = 0;
        var first = BeatsS.BinarySearch(timeS - 2);
        for (var beat = first < 0 ? ~first : first; beat < BeatsS.Count && BeatsS[beat] < timeS + 0.5; beat++)
        {
            sum += shape(timeS - BeatsS[beat]);
        }

        return sum;
    }

    public float[] Ecg(double rateHz) => Sample(rateHz, timeS => EachBeat(timeS, sinceS => Complex(sinceS)), noise: 0.005);

    public float[] PulseAt(double rateHz, double delayS, double gain = 1, double noise = 0.002, int seed = 1) =>
        Sample(rateHz, timeS => 2 + (gain * EachBeat(timeS - delayS, Pulse)), noise, seed);
}
