using System.Numerics;
using System.Text;
using BioZ.Formats.Spectra;

namespace BioZ.Formats.Tests.Spectra;

/// <summary>One small spectrum in the layout of each format: 30 - 40j ohms at 1 kHz and 12 - 5j ohms at 2.5 kHz.</summary>
internal static class Samples
{
    public static Dictionary<string, string> ByFormat { get; } = new()
    {
        ["Plain table"] = "Frequency (Hz),Re (ohm),Im (ohm)\n1000,30.0,-40.0\n2500,12.0,-5.0\n",
        ["Gamry"] = "EXPLAIN\nTAG\tEISPOT\nZCURVE\tTABLE\n\tPt\tFreq\tZreal\tZimag\tZphz\n\t#\tHz\tohm\tohm\t°\n"
            + "\t0\t1000\t30.0\t-40.0\t-53\n\t1\t2500\t12.0\t-5.0\t-23\nOCVCURVE\tTABLE\t1\n\tPt\tT\tVf\tVm\n\t0\t1\t2\t3\n",
        ["BioLogic EC-Lab"] =
            "EC-Lab ASCII FILE\nNb header lines : 3\nfreq/Hz\tRe(Y)/Ohm-1\tRe(Z)/Ohm\t-Im(Z)/Ohm\tcycle number\n"
            + "1.0E+003\t0.1\t3.0E+001\t4.0E+001\t1.0\n2.5E+003\t0.1\t1.2E+001\t5.0E+000\t1.0\n",
        ["ZPlot"] = "ZPLOT2 ASCII\n  Data Points:  2\nEnd Comments\n1000\t0.1\t0\t1\t30\t-40\t0\t0\t4\n"
            + "2500\t0.1\t0\t2\t12\t-5\t0\t0\t4\n",
        ["CH Instruments"] = "May 1, 2020\nA.C. Impedance\nFreq/Hz, Z'/ohm, Z\"/ohm, Z/ohm\n\n1.0e+3, 3.0e+1, -4.0e+1, 50\n"
            + "2.5e+3, 1.2e+1, -5.0e+0, 13\n",
        ["VersaStudio"] =
            "<Application>\nName=VersaStudio\n<Segment1>\nDefinition=Segment #, Frequency(Hz), E Real, Z Real, Z Imag, 0\n"
            + "0,1000,1,30,-40\n0,2500,1,12,-5\n</Segment1>\n<Graph1>\n1,2,3,4,5\n",
        ["Sciospec"] = "3\nChannel: 1\nfrequency[Hz],Re[Ohm],Im[Ohm]\n1000.0,30.0,-40.0\n2500.0,12.0,-5.0\n",
        ["cellZscope"] = "Well: A1 - 80,000 cells\nSpectrum: Run.1 measured at 23/07/2020\n\n"
            + "frequency (Hz),impedance magnitude (Ohm),phase (deg)\n1000.00,50.00,-53.130102\n2500.00,13.00,-22.619865\n",
        ["Autolab NOVA"] =
            "8/29/2024\nTime (s)\tFrequency (Hz)\tZ' (Ω)\t-Z'' (Ω)\tOCP value (V)\n7.5\t1000\t30\t40\t0.1\n9.5\t2500\t12\t5\t\n",
        ["Parstat"] = "Potential (V)\tFrequency (Hz)\tZre (ohms)\tZim (ohms)\t\n3.4\t0\t0\t0\t\n3.5\t1000\t30\t-40\t\n"
            + "3.5\t2500\t12\t-5\t\n",
        ["PowerSuite"] = "Frequency\t Zre\t Zimg\n1000\t 30.0\t -40\n2500\t 12.0\t -5\n",
        ["Digilent WaveForms"] =
            "#Digilent WaveForms Impedance Analyzer\nFrequency (Hz),Trace Rs (Ohm),Trace Xs (Ohm)\n1000,30,-40\n2500,12,-5\n",
        ["AD5933 evaluation board"] = "Frequency,Impedance,Phase,Real,Imaginary,Magnitude,\n"
            + "1000 , 50,0 , -53,130102 , 811 , 17 , 811,2 ,\n2500 , 13,0 , -22,619865 , 902 , 15 , 902,1 ,\n",
        ["Eliko Quadra"] = "Device: PM1\nFreq, Hz\t1.0k\t2.5k\t1.0k\t2.5k\n\trun\t1\t2022:01:13\nMUX\tRe1, ohm\tRe2, ohm\tIm1, "
            + "ohm\tIm2, ohm\tU, V\n"
            + "0.000\t30.000\t12.000\t-40.000\t-5.000\t0.303\n",
        ["Agilent 4294A"] = "4294A REV1.11\n\"MEASURE PARAMETER: IMPEDANCE MAG PHASE (DEG)\"\n"
            + "\"TRACE: A\"\n\"Frequency\"\t\"Data Trace Real\"\t\"Data Trace Imag\"\n1.0e+03\t50\t0\n2.5e+03\t13\t0\n"
            + "\"TRACE: B\"\n\"Frequency\"\t\"Data Trace Real\"\t\"Data Trace Imag\"\n1.0e+03\t-53.130102\t0\n"
            + "2.5e+03\t-22.619865\t0\n",
        ["Zurich Instruments LabOne"] = "chunk;timestamp;size;fieldname\n0;9;2;frequency;1000;2500\n0;9;2;imagz;-40;-5\n"
            + "0;9;2;phasez;nan;nan\n0;9;2;realz;30;12\n",
    };

    public static SpectrumFile Read(string text, SpectrumReadOptions? options = null) =>
        SpectrumFile.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), options);

    public static void AssertIsTheSample(SpectrumFile file)
    {
        var spectrum = Assert.Single(file.Spectra);
        Assert.Equal([1000, 2500], spectrum.FrequenciesHz.Select(hertz => Math.Round(hertz, 3)));
        Assert.Equal(
            [new Complex(30, -40), new Complex(12, -5)],
            spectrum.ImpedancesOhms.Select(ohms => new Complex(Math.Round(ohms.Real, 4), Math.Round(ohms.Imaginary, 4))));
    }
}
