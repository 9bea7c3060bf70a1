using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace BioZ.Dsp.Dft;

/// <summary>
/// The inner loop for <typeparamref name="TTones"/> tones, of which the last <typeparamref name="TOdd"/> have an odd number of
/// cycles. <typeparamref name="THalves"/> is two if the frame is folded in half. <see cref="ToneDft"/> has checked every length.
/// </summary>
internal sealed class ToneKernel<TLanes, TFloats, TCodes, THalves, TTones, TOdd>(ToneTables tables) : ToneKernel
    where TLanes : struct, ILanes<TFloats, TCodes>
    where TFloats : struct
    where TCodes : struct
    where THalves : struct, IConstant
    where TTones : struct, IConstant
    where TOdd : struct, IConstant
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Transform(ref int codes, ref float phasors)
    {
        nint length = tables.FoldedLength;
        nint early = (tables.RowPairs - 1) * TLanes.Count;
        var late = length - TLanes.Count - early;
        ref var factors = ref MemoryMarshal.GetArrayDataReference(tables.RowFactors);
        TFloats cos0 = default, cos1 = default, cos2 = default, cos3 = default;
        TFloats cos4 = default, cos5 = default, cos6 = default, cos7 = default;
        TFloats sin0 = default, sin1 = default, sin2 = default, sin3 = default;
        TFloats sin4 = default, sin5 = default, sin6 = default, sin7 = default;

        // From the centre outwards. The innermost rows may overlap, so they are masked, and no remainder is left for a slow loop.
        var earlyRow = Masked(Fold(ref codes, early, length), Load<int, TCodes>(tables.InnerMasks, 0));
        var lateRow = Masked(Fold(ref codes, late, length), Load<int, TCodes>(tables.InnerMasks, 1));
        while (true)
        {
            var even = Mirror(earlyRow.Even, lateRow.Even);
            var odd = Mirror(earlyRow.Odd, lateRow.Odd);
            Accumulate(0, even, odd, ref factors, ref cos0, ref sin0);
            Accumulate(1, even, odd, ref factors, ref cos1, ref sin1);
            Accumulate(2, even, odd, ref factors, ref cos2, ref sin2);
            Accumulate(3, even, odd, ref factors, ref cos3, ref sin3);
            Accumulate(4, even, odd, ref factors, ref cos4, ref sin4);
            Accumulate(5, even, odd, ref factors, ref cos5, ref sin5);
            Accumulate(6, even, odd, ref factors, ref cos6, ref sin6);
            Accumulate(7, even, odd, ref factors, ref cos7, ref sin7);
            if (early == 0)
            {
                break;
            }

            early -= TLanes.Count;
            late += TLanes.Count;
            factors = ref Unsafe.Add(ref factors, 2 * TTones.Value);
            earlyRow = Fold(ref codes, early, length);
            lateRow = Fold(ref codes, late, length);
        }

        Finish(0, cos0, sin0, ref phasors);
        Finish(1, cos1, sin1, ref phasors);
        Finish(2, cos2, sin2, ref phasors);
        Finish(3, cos3, sin3, ref phasors);
        Finish(4, cos4, sin4, ref phasors);
        Finish(5, cos5, sin5, ref phasors);
        Finish(6, cos6, sin6, ref phasors);
        Finish(7, cos7, sin7, ref phasors);
    }

    /// <summary>Half a frame later, a tone of even cycles repeats and one of odd cycles is inverted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (TCodes Even, TCodes Odd) Fold(ref int codes, nint start, nint length)
    {
        var row = Load<int, TCodes>(ref Unsafe.Add(ref codes, start));
        if (THalves.Value == 1)
        {
            return (row, row);
        }

        var halfAFrameLater = Load<int, TCodes>(ref Unsafe.Add(ref codes, start + length));
        return (TLanes.Add(row, halfAFrameLater), TLanes.Subtract(row, halfAFrameLater));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (TCodes Even, TCodes Odd) Masked((TCodes Even, TCodes Odd) row, TCodes mask) =>
        (TLanes.Mask(row.Even, mask), TLanes.Mask(row.Odd, mask));

    /// <summary>About the centre, a cosine sees only the sum of two mirrored rows and a sine only their difference.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Mirrored Mirror(TCodes early, TCodes late) =>
        new(TLanes.ToFloats(TLanes.Add(early, late)), TLanes.ToFloats(TLanes.Subtract(early, late)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(int tone, Mirrored even, Mirrored odd, ref float factors, ref TFloats cos, ref TFloats sin)
    {
        if (tone < TTones.Value)
        {
            var rows = tone < TTones.Value - TOdd.Value ? even : odd;
            cos = TLanes.MultiplyAdd(rows.Sum, Unsafe.Add(ref factors, 2 * tone), cos);
            sin = TLanes.MultiplyAdd(rows.Difference, Unsafe.Add(ref factors, (2 * tone) + 1), sin);
        }
    }

    /// <summary>Turns each lane by its own phase and adds the lanes up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Finish(int tone, TFloats cos, TFloats sin, ref float phasors)
    {
        if (tone < TTones.Value)
        {
            var turns = tables.LaneTurns;
            var real = Load<float, TFloats>(turns, 3 * tone);
            ref var phasor = ref Unsafe.Add(ref phasors, 2 * tables.Tones[tone]);
            phasor = TLanes.Dot(cos, real, sin, Load<float, TFloats>(turns, (3 * tone) + 2));
            Unsafe.Add(ref phasor, 1) = TLanes.Dot(sin, real, cos, Load<float, TFloats>(turns, (3 * tone) + 1));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Load<T, TVector>(T[] table, int row) =>
        Load<T, TVector>(ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(table), row * TLanes.Count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Load<T, TVector>(ref T first) => Unsafe.ReadUnaligned<TVector>(ref Unsafe.As<T, byte>(ref first));

    private readonly record struct Mirrored(TFloats Sum, TFloats Difference);
}
