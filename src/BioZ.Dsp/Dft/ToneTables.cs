namespace BioZ.Dsp.Dft;

/// <summary>
/// The constants for one group of tones. The folded frame is read as pairs of rows, each one vector wide, that mirror each other
/// about its centre. A sample's phase is then the sum of its row's and its lane's.
/// </summary>
internal readonly struct ToneTables
{
    /// <param name="tones">Which of <paramref name="cyclesPerFrame"/> belong to the group, those of odd cycles last.</param>
    public ToneTables(int samplesPerFrame, int[] cyclesPerFrame, int[] tones, int halves, int lanes)
    {
        (Tones, Halves, Lanes) = (tones, halves, lanes);
        OddTones = halves == 1 ? 0 : tones.Count(tone => cyclesPerFrame[tone] % 2 == 1);
        FoldedLength = samplesPerFrame / halves;
        RowPairs = (FoldedLength + (2 * lanes) - 1) / (2 * lanes);
        RowFactors = new float[2 * RowPairs * tones.Length];
        LaneTurns = new float[3 * lanes * tones.Length];
        InnerMasks = new int[2 * lanes];

        var innerSamples = FoldedLength - (2 * lanes * (RowPairs - 1));
        for (var lane = 0; lane < lanes; lane++)
        {
            InnerMasks[lane] = lane < innerSamples ? -1 : 0;
            InnerMasks[lanes + lane] = lane >= (2 * lanes) - innerSamples ? -1 : 0;
        }

        var centreInHalfSamples = FoldedLength - lanes;
        for (var tone = 0; tone < tones.Length; tone++)
        {
            long cycles = cyclesPerFrame[tones[tone]];
            for (var pair = 0; pair < RowPairs; pair++)
            {
                var (sin, cos) = Phase(cycles, centreInHalfSamples - (2 * lanes * (RowPairs - 1 - pair)), samplesPerFrame);
                RowFactors[2 * ((pair * tones.Length) + tone)] = (float)cos;
                RowFactors[(2 * ((pair * tones.Length) + tone)) + 1] = (float)sin;
            }

            // A tone that aliases to zero or to half the sample rate coincides with its own image.
            var scale = (2 * cycles % samplesPerFrame == 0 ? 1.0 : 2.0) / samplesPerFrame;
            for (var lane = 0; lane < lanes; lane++)
            {
                var (sin, cos) = Phase(cycles, centreInHalfSamples + (2 * lane), samplesPerFrame);
                LaneTurns[(3 * tone * lanes) + lane] = (float)(scale * cos);
                LaneTurns[(((3 * tone) + 1) * lanes) + lane] = (float)(-scale * sin);
                LaneTurns[(((3 * tone) + 2) * lanes) + lane] = (float)(scale * sin);
            }
        }
    }

    /// <summary>Where each tone of the group stands in the caller's list.</summary>
    public int[] Tones { get; }

    public int OddTones { get; }

    /// <summary>Two if the second half of the frame is folded onto the first, and one if its odd length forbids that.</summary>
    public int Halves { get; }

    public int Lanes { get; }

    public int FoldedLength { get; }

    public int RowPairs { get; }

    /// <summary>A cosine and a sine for each pair of rows, innermost first, and each tone.</summary>
    public float[] RowFactors { get; }

    /// <summary>Three vectors for each tone: the real part of each lane's turn, the imaginary part, and its negative.</summary>
    public float[] LaneTurns { get; }

    /// <summary>Two vectors that let each sample of the innermost pair of rows count once.</summary>
    public int[] InnerMasks { get; }

    // Whole turns are dropped in integers, so a high tone's phase is as exact as a low one's.
    private static (double Sin, double Cos) Phase(long cycles, int halfSamples, int samplesPerFrame) =>
        double.SinCosPi((double)(cycles * halfSamples % (2 * samplesPerFrame)) / samplesPerFrame);
}
