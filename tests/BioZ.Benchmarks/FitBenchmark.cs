namespace BioZ.Benchmarks;

internal static class FitBenchmark
{
    public static Task<object> RunAsync() => throw new NotImplementedException();
}
