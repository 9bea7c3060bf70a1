namespace BioZ.Benchmarks;

internal static class HeartSoundBenchmark
{
    public static Task<object> RunAsync() => throw new NotImplementedException();
}
