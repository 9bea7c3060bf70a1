namespace BioZ.Dsp.Dft;

/// <summary>
/// What the DFT kernel needs from a vector of floats. The runtime keeps its own such interface internal, so each width forwards
/// to its own type here, and the kernel is written once.
/// </summary>
internal interface ILanes<TFloats, TCodes>
{
    static abstract int Count { get; }
    static abstract TCodes Add(TCodes left, TCodes right);
    static abstract TCodes Subtract(TCodes left, TCodes right);
    static abstract TCodes Mask(TCodes codes, TCodes mask);
    static abstract TFloats ToFloats(TCodes codes);
    static abstract TFloats MultiplyAdd(TFloats values, float factor, TFloats sum);
    static abstract float Dot(TFloats a, TFloats weightsOfA, TFloats b, TFloats weightsOfB);
}
