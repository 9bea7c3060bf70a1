namespace BioZ.Benchmarks;

internal static class DftBenchmark
{
    public static Task<object> RunAsync() => throw new NotImplementedException();
}
