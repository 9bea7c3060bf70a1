using System.Runtime.Intrinsics;

namespace BioZ.Dsp.Dft;

/// <summary>Transforms a group of tones whose sums all fit in the processor's registers.</summary>
internal abstract class ToneKernel
{
    public abstract void Transform(ref int codes, ref float phasors);

    /// <summary>Picks the loop that was compiled for these tables' width, fold and number of tones.</summary>
    public static ToneKernel For(ToneTables tables) => tables.Lanes switch
    {
        16 => For<Lanes512, Vector512<float>, Vector512<int>>(tables),
        8 => For<Lanes256, Vector256<float>, Vector256<int>>(tables),
        4 => For<Lanes128, Vector128<float>, Vector128<int>>(tables),
        _ => For<OneLane, float, int>(tables),
    };

    private static ToneKernel For<TLanes, TFloats, TCodes>(ToneTables tables)
        where TLanes : struct, ILanes<TFloats, TCodes>
        where TFloats : struct
        where TCodes : struct
    {
        return tables.HalfSign switch { 0 => Folded<Zero>(), > 0 => Folded<One>(), < 0 => Folded<MinusOne>() };

        ToneKernel Folded<THalfSign>()
            where THalfSign : struct, IConstant => tables.Tones.Length switch
            {
                1 => new ToneKernel<TLanes, TFloats, TCodes, THalfSign, One>(tables),
                2 => new ToneKernel<TLanes, TFloats, TCodes, THalfSign, Two>(tables),
                3 => new ToneKernel<TLanes, TFloats, TCodes, THalfSign, Three>(tables),
                4 => new ToneKernel<TLanes, TFloats, TCodes, THalfSign, Four>(tables),
                5 => new ToneKernel<TLanes, TFloats, TCodes, THalfSign, Five>(tables),
                6 => new ToneKernel<TLanes, TFloats, TCodes, THalfSign, Six>(tables),
                7 => new ToneKernel<TLanes, TFloats, TCodes, THalfSign, Seven>(tables),
                8 => new ToneKernel<TLanes, TFloats, TCodes, THalfSign, Eight>(tables),
                _ => throw new ArgumentException("A group has 1 to 8 tones.", nameof(tables)),
            };
    }
}
