namespace BioZ.Benchmarks;

internal static class PtpBenchmark
{
    public static Task<object> RunAsync() => throw new NotImplementedException();
}
