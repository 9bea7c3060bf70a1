namespace BioZ.Benchmarks;

internal static class EcgBenchmark
{
    public static Task<object> RunAsync() => throw new NotImplementedException();
}
