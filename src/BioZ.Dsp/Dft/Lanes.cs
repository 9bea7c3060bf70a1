using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace BioZ.Dsp.Dft;

internal readonly struct Lanes512 : ILanes<Vector512<float>, Vector512<int>>
{
    public static int Count => Vector512<float>.Count;
    public static Vector512<int> Add(Vector512<int> left, Vector512<int> right) => left + right;
    public static Vector512<int> Subtract(Vector512<int> left, Vector512<int> right) => left - right;
    public static Vector512<int> Mask(Vector512<int> codes, Vector512<int> mask) => codes & mask;
    public static Vector512<float> ToFloats(Vector512<int> codes) => Vector512.ConvertToSingle(codes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> MultiplyAdd(Vector512<float> values, float factor, Vector512<float> sum) =>
        Vector512.MultiplyAddEstimate(values, Vector512.Create(factor), sum);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Dot(Vector512<float> a, Vector512<float> weightsOfA, Vector512<float> b, Vector512<float> weightsOfB) =>
        Sum(Vector512.MultiplyAddEstimate(a, weightsOfA, b * weightsOfB));

    // Halving first takes a third of the steps of the runtime's own sum, which keeps one order of adding for all widths.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Sum(Vector512<float> values) => Lanes256.Sum(values.GetLower() + values.GetUpper());
}

internal readonly struct Lanes256 : ILanes<Vector256<float>, Vector256<int>>
{
    public static int Count => Vector256<float>.Count;
    public static Vector256<int> Add(Vector256<int> left, Vector256<int> right) => left + right;
    public static Vector256<int> Subtract(Vector256<int> left, Vector256<int> right) => left - right;
    public static Vector256<int> Mask(Vector256<int> codes, Vector256<int> mask) => codes & mask;
    public static Vector256<float> ToFloats(Vector256<int> codes) => Vector256.ConvertToSingle(codes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> MultiplyAdd(Vector256<float> values, float factor, Vector256<float> sum) =>
        Vector256.MultiplyAddEstimate(values, Vector256.Create(factor), sum);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Dot(Vector256<float> a, Vector256<float> weightsOfA, Vector256<float> b, Vector256<float> weightsOfB) =>
        Sum(Vector256.MultiplyAddEstimate(a, weightsOfA, b * weightsOfB));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Sum(Vector256<float> values) => Vector128.Sum(values.GetLower() + values.GetUpper());
}

internal readonly struct Lanes128 : ILanes<Vector128<float>, Vector128<int>>
{
    public static int Count => Vector128<float>.Count;
    public static Vector128<int> Add(Vector128<int> left, Vector128<int> right) => left + right;
    public static Vector128<int> Subtract(Vector128<int> left, Vector128<int> right) => left - right;
    public static Vector128<int> Mask(Vector128<int> codes, Vector128<int> mask) => codes & mask;
    public static Vector128<float> ToFloats(Vector128<int> codes) => Vector128.ConvertToSingle(codes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> MultiplyAdd(Vector128<float> values, float factor, Vector128<float> sum) =>
        Vector128.MultiplyAddEstimate(values, Vector128.Create(factor), sum);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Dot(Vector128<float> a, Vector128<float> weightsOfA, Vector128<float> b, Vector128<float> weightsOfB) =>
        Vector128.Sum(Vector128.MultiplyAddEstimate(a, weightsOfA, b * weightsOfB));
}

/// <summary>For frames shorter than a vector and processors without vectors.</summary>
internal readonly struct OneLane : ILanes<float, int>
{
    public static int Count => 1;
    public static int Add(int left, int right) => left + right;
    public static int Subtract(int left, int right) => left - right;
    public static int Mask(int codes, int mask) => codes & mask;
    public static float ToFloats(int codes) => codes;
    public static float MultiplyAdd(float values, float factor, float sum) => (values * factor) + sum;
    public static float Dot(float a, float weightsOfA, float b, float weightsOfB) => (a * weightsOfA) + (b * weightsOfB);
}
