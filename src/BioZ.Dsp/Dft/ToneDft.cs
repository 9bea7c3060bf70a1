using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace BioZ.Dsp.Dft;

/// <summary>The discrete Fourier transform of a frame of converter codes at a few chosen tones. Thread-safe.</summary>
public sealed class ToneDft
{
    public const int MaxSamplesPerFrame = 10_000;
    public const int MaxTones = 64;

    private readonly int _samplesPerFrame;
    private readonly ToneKernel[] _kernels;

    /// <param name="cyclesPerFrame">Each tone's whole cycles in one frame. Undersampled tones are allowed.</param>
    public ToneDft(int samplesPerFrame, ReadOnlySpan<int> cyclesPerFrame)
        : this(samplesPerFrame, cyclesPerFrame, WidestLanes)
    {
    }

    /// <param name="lanes">16, 8, 4 or 1. The runtime emulates a width that the processor lacks, so all can be tested.</param>
    internal ToneDft(int samplesPerFrame, ReadOnlySpan<int> cyclesPerFrame, int lanes)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(samplesPerFrame, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(samplesPerFrame, MaxSamplesPerFrame);
        ArgumentOutOfRangeException.ThrowIfZero(cyclesPerFrame.Length);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(cyclesPerFrame.Length, MaxTones);
        var cycles = cyclesPerFrame.ToArray();
        ArgumentOutOfRangeException.ThrowIfNegative(cycles.Min(), nameof(cyclesPerFrame));
        _samplesPerFrame = samplesPerFrame;
        ToneCount = cycles.Length;

        var halves = samplesPerFrame % 2 == 0 ? 2 : 1;
        while (lanes > samplesPerFrame / halves)
        {
            lanes = lanes > 4 ? lanes / 2 : 1;
        }

        var groups = EqualGroups([.. Enumerable.Range(0, ToneCount).OrderBy(tone => cycles[tone] % 2)]);
        _kernels = [.. groups.Select(tones => ToneKernel.For(new ToneTables(samplesPerFrame, cycles, tones, halves, lanes)))];
    }

    public int ToneCount { get; }

    // The runtime does not report AVX-512 as accelerated on processors that slow their clock for it.
    internal static int WidestLanes =>
        Vector512.IsHardwareAccelerated ? 16 : Vector256.IsHardwareAccelerated ? 8 : Vector128.IsHardwareAccelerated ? 4 : 1;

    /// <summary>
    /// Gives each tone's peak phasor in codes, so that <c>A cos(2 pi c k / N + phi)</c> gives <c>A exp(j phi)</c>. A tone that
    /// aliases to zero or to half the sample rate leaves only <c>A cos(phi)</c> in the samples, and gives that. Never allocates.
    /// </summary>
    /// <param name="codes">One frame of signed codes of up to 30 bits: four of them are added as integers.</param>
    /// <param name="phasors">Receives the real and the imaginary part of each tone, in the order given.</param>
    public void Transform(ReadOnlySpan<int> codes, Span<float> phasors)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(codes.Length, _samplesPerFrame);
        ArgumentOutOfRangeException.ThrowIfLessThan(phasors.Length, 2 * ToneCount);
        foreach (var kernel in _kernels)
        {
            kernel.Transform(ref MemoryMarshal.GetReference(codes), ref MemoryMarshal.GetReference(phasors));
        }
    }

    /// <summary>Each tone holds two vector registers, of 32 with AVX-512 or on Arm and of 16 otherwise.</summary>
    private static IEnumerable<int[]> EqualGroups(int[] tones)
    {
        var mostTones = Avx512F.IsSupported || AdvSimd.Arm64.IsSupported ? 8 : 6;
        var groups = (tones.Length + mostTones - 1) / mostTones;
        return tones.Chunk((tones.Length + groups - 1) / groups);
    }
}
