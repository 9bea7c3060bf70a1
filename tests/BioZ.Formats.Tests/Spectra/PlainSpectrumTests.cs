using BioZ.Formats.Spectra;
using BioZ.Formats.Tests.Tables;

namespace BioZ.Formats.Tests.Spectra;

[Quick]
public class PlainSpectrumTests
{
    private const string Rows = "\n1000,30,-40\n2500,12,-5\n";

    [Theory]
    [InlineData(Rows)]
    [InlineData("Subject 1, left arm" + Rows)]
    [InlineData("frequencyHz,reOhm,imOhm" + Rows)]
    [InlineData("# FREQUENCY_HZ,Z_REAL,Z_IMAG" + Rows)]
    [InlineData("f,R,X" + Rows)]
    [InlineData("f,R,X\nHz,-,-" + Rows)]
    [InlineData("Frequenz [Hz],Z′ [Ω],Z″ [Ω]" + Rows)]
    [InlineData("\"Frequency\n(Hz)\",Resistance (Ohms),Reactance (Ohms)" + Rows)]
    [InlineData("x,-Im(Z)/kOhm,Re(Z)/mOhm,f/kHz\n7,0.04,30000,1\n7,0.005,12000,2.5\n")]
    [InlineData("Freq,Zre,Zim\nMHz,kohm,ohm\n0.001,0.03,-40\n0.0025,0.012,-5\n")]
    [InlineData("omega,|Z|,-phase (rad)\n6283.1853,50,0.9272952\n15707.9633,13,0.3947911\n")]
    [InlineData("Frequency (rad/s);Zmod;Phase (°)\n6283,1853;50;-53,130102\n15707,9633;13;-22,619865\n")]
    [InlineData("# Freq (kHz) Z' (ohm) Z'' (ohm)\n1 30 -40\n2.5 12 -5\n")]
    [InlineData("f,re,im" + Rows + "\nMeasured on Monday\n")]
    public void Headings_give_the_columns_units_and_signs(string text)
    {
        var file = Samples.Read(text);
        Samples.AssertIsTheSample(file);
        Assert.Empty(file.Warnings);
    }

    [Fact]
    public void A_workbook_reads_like_text() => Samples.AssertIsTheSample(
        SpectrumFile.Read(new MemoryStream(Workbook.Of(("Arm", "Title\n\n;f (kHz);Z';-Z''\n;1;30;40\n;2.5;12;5")))));

    [Fact]
    public void A_sign_is_never_guessed_from_the_values()
    {
        var file = Samples.Read("f,R,Xc\n1000,30,40\n2500,12,5\n");
        Assert.Equal(40, file.Spectra[0].ImpedancesOhms[0].Imaginary);
        Assert.Contains("negated", file.Warnings.Single());
    }

    [Theory]
    [InlineData("n,a,b,c\n", "C", "a", "3")]
    [InlineData("n,a,b,c\n", "4", "2", "3")]
    [InlineData("", "4", "2", "3")]
    public void The_user_can_correct_columns_units_and_sign(string headings, string frequency, string real, string imaginary)
    {
        var file = Samples.Read(headings + "1,0.03,0.04,1\n2,0.012,0.005,2.5\n", new()
        {
            Columns = new Dictionary<ColumnRole, string>
            {
                [ColumnRole.Frequency] = frequency,
                [ColumnRole.Real] = real,
                [ColumnRole.Imaginary] = imaginary,
            },
            FrequencyUnit = "kHz",
            ImpedanceUnit = "kohm",
            Negated = true,
        });
        Samples.AssertIsTheSample(file);
        Assert.Matches("^Imaginary: column 3 .*in kohm, sign reversed$", file.Interpretation.Describe()[^1]);
    }

    [Theory]
    [InlineData("", "no spectrum")]
    [InlineData("f,re,im\n", "no spectrum")]
    [InlineData("time,ecg,resp" + Rows, "Line 2: the headings above (time, ecg, resp)")]
    [InlineData("1,2,3,4\n5,6,7,8\n", "Line 1: a table with no headings needs 3 columns")]
    [InlineData("f,re,im\n1000,30,5,-40,5\n", "Line 2: there are 5 cells")]
    [InlineData("f,re,im" + Rows + "4000,1O,-2\n", "Line 4: '1O'")]
    [InlineData("f,re,im" + Rows + "-4000,10,-2\n", "Line 4: the frequency is negative")]
    [InlineData("f,re,im\n1kHz,30ohm,-40ohm\n", "Line 2: left out, because its frequency is not a number")]
    [InlineData("f_mhz,re,im" + Rows, "Line 1: the unit 'mhz'")]
    [InlineData("f,Zmod (dB),phase" + Rows, "Line 1: the unit 'dB'")]
    public void What_is_ambiguous_or_wrong_is_refused_with_its_line(string text, string expected) =>
        Assert.Contains(expected, Assert.Throws<InvalidDataException>(() => Samples.Read(text)).Message);

    [Theory]
    [InlineData("1500,NaN,-2", "missing")]
    [InlineData("1500,3", "missing")]
    [InlineData("mean,3,-2", "frequency is not a number")]
    [InlineData("overload", "frequency is not a number")]
    public void A_row_that_is_left_out_is_reported(string row, string reason)
    {
        var file = Samples.Read($"f,re,im\n1000,30,-40\n{row}\n2500,12,-5\n");
        Samples.AssertIsTheSample(file);
        Assert.Matches($"^Line 3: left out.*{reason}", file.Warnings.Single());
    }

    [Theory]
    [InlineData("F3")]
    [InlineData("E4")]
    public void A_file_cut_anywhere_in_its_last_row_keeps_the_whole_rows_and_warns(string numbers)
    {
        var lines = Enumerable.Range(1, 8).Select(i => string.Join(',', new[] { 100.0 * i, 50.0 / i, -31.7 / i }
            .Select(value => value.ToString(numbers, System.Globalization.CultureInfo.InvariantCulture)))).ToList();
        var text = string.Join('\n', lines);
        Assert.Equal((8, 0), (Samples.Read(text).Spectra[0].Count, Samples.Read(text).Warnings.Count));
        for (var lost = 1; lost < lines[^1].Length; lost++)
        {
            var file = Samples.Read(text[..^lost]);
            Assert.Equal(7, file.Spectra.Single().Count);
            Assert.StartsWith("Line 8: left out", file.Warnings.Single());
        }
    }

    [Theory]
    [InlineData("f,re,im", "1 2 3 1 2 3", new[] { 3, 3 })]
    [InlineData("f,re,im", "3 2 1 3 2", new[] { 3, 2 })]
    [InlineData("f,re,im", "10 20 30 40 50 15 5", new[] { 7 })]
    [InlineData("f,re,im", "1 1 2 2 3 3", new[] { 6 })]
    [InlineData("channel,f,re,im", "1,10 2,10 1,20 2,20 1,30", new[] { 3, 2 })]
    public void Sweeps_are_split_where_they_restart_or_by_channel(string headings, string rows, int[] sizes) => Assert.Equal(
        sizes, Samples.Read(headings + string.Concat(rows.Split(' ').Select(row => $"\n{row},5.5,-1")))
            .Spectra.Select(each => each.Count));

    [Fact]
    public void An_oversized_file_is_refused_unread()
    {
        using var scratch = new ScratchFolder();
        using var file = File.Create(scratch["huge.csv"]);
        file.SetLength(SpectrumFile.MaxBytes + 1);
        Assert.Contains("128 MiB", Assert.Throws<InvalidDataException>(() => SpectrumFile.Read(file)).Message);
    }
}
