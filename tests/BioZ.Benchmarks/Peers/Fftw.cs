using System.Runtime.InteropServices;

namespace BioZ.Benchmarks.Peers;

/// <summary>FFTW's real transform of one frame, with the best plan that it can find.</summary>
internal sealed unsafe partial class Fftw : IDisposable
{
    private const string Library = "libfftw3f.so.3";
    private const uint Patient = 32;

    private readonly float* _samples;
    private readonly float* _bins;
    private readonly nint _plan;
    private readonly int _length;

    public Fftw(ReadOnlySpan<float> frame)
    {
        _length = frame.Length;
        _samples = (float*)NativeMemory.AlignedAlloc((nuint)(_length * sizeof(float)), 64);
        _bins = (float*)NativeMemory.AlignedAlloc((nuint)((_length + 2) * sizeof(float)), 64);
        _plan = Plan(_length, _samples, _bins, Patient);
        frame.CopyTo(new Span<float>(_samples, _length));
    }

    public static bool IsInstalled => NativeLibrary.TryLoad(Library, out _);

    public void Transform() => Execute(_plan);

    public float[] Phasors(int[] cycles) =>
        [.. cycles.SelectMany(bin => new[] { _bins[2 * bin] * 2 / _length, _bins[(2 * bin) + 1] * 2 / _length })];

    public void Dispose()
    {
        Destroy(_plan);
        NativeMemory.AlignedFree(_samples);
        NativeMemory.AlignedFree(_bins);
    }

    [LibraryImport(Library, EntryPoint = "fftwf_plan_dft_r2c_1d")]
    private static partial nint Plan(int length, float* samples, float* bins, uint flags);

    [LibraryImport(Library, EntryPoint = "fftwf_execute")]
    private static partial void Execute(nint plan);

    [LibraryImport(Library, EntryPoint = "fftwf_destroy_plan")]
    private static partial void Destroy(nint plan);
}
