using System.Runtime.Intrinsics;

namespace BioZ.Dsp.Dft;

/// <summary>Transforms a group of tones whose sums all fit in the processor's registers.</summary>
internal abstract class ToneKernel
{
    private static readonly Type[] Constants =
    [
        typeof(Zero), typeof(One), typeof(Two), typeof(Three), typeof(Four),
        typeof(Five), typeof(Six), typeof(Seven), typeof(Eight),
    ];

    public abstract void Transform(ref int codes, ref float phasors);

    /// <summary>Has the runtime compile the loop for these tables' width, fold and tones, once for each such shape.</summary>
    public static ToneKernel For(ToneTables tables)
    {
        Type[] width = tables.Lanes switch
        {
            16 => [typeof(Lanes512), typeof(Vector512<float>), typeof(Vector512<int>)],
            8 => [typeof(Lanes256), typeof(Vector256<float>), typeof(Vector256<int>)],
            4 => [typeof(Lanes128), typeof(Vector128<float>), typeof(Vector128<int>)],
            _ => [typeof(OneLane), typeof(float), typeof(int)],
        };
        Type[] shape = [.. width, Constants[tables.Halves], Constants[tables.Tones.Length], Constants[tables.OddTones]];
        return (ToneKernel)Activator.CreateInstance(typeof(ToneKernel<,,,,,>).MakeGenericType(shape), tables)!;
    }
}
