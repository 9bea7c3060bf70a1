using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using BioZ.Formats.Spectra;
using BioZ.Formats.Tests.Tables;

namespace BioZ.Formats.Tests.Spectra;

public partial class SpectrumFormatTests
{
    public static TheoryData<string> Formats => [.. Samples.ByFormat.Keys];

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_format_is_recognised_and_reads_alike_however_it_was_saved(string format)
    {
        CultureInfo.CurrentCulture = new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = ",", NegativeSign = "~" } };
        var text = Samples.ByFormat[format];
        var withCommas = text.Contains('\t') ? DecimalPoint().Replace(text, ",")
            : text.Contains(" , ", StringComparison.Ordinal) ? text : DecimalPoint().Replace(text.Replace(',', ';'), ",");
        string[] texts = [text, text.TrimEnd('\n'), withCommas, "My title\n\n" + text,
            .. new[] { "\r\n", "\r", "\r\r\n", "\n\n" }.Select(text.ReplaceLineEndings)];
        var codePages = new[] { 1252, 1253, 932, 936, 949 }.Select(page => CodePagesEncodingProvider.Instance.GetEncoding(page)!);
        Encoding[] encodings = [Encoding.UTF8, Encoding.Unicode, .. codePages];
        foreach (var bytes in texts.SelectMany(each =>
            encodings.Select(encoding => (byte[])[.. encoding.Preamble, .. encoding.GetBytes(each)])))
        {
            var file = SpectrumFile.Read(new MemoryStream(bytes));
            Samples.AssertIsTheSample(file);
            Assert.Equal(format, file.Interpretation.Format);
        }
    }

    [Fact]
    public void Seeded_mutations_give_only_results_or_clear_errors()
    {
        string[] inserts = ["\n", "\t", ",", ";", "\"", "-", "e999", "NaN", "0", " ", "\0", "(", "99999999999", "k"];
        var random = new Random(5);
        byte[][] files =
            [.. Samples.ByFormat.Values.Select(Encoding.UTF8.GetBytes), Workbook.Of(("A", "f;re;im\n1;2;-3\n2;2;-3\n3;2;-3"))];
        var read = 0;
        for (var trial = 0; trial < 4000; trial++)
        {
            var bytes = files[trial % files.Length];
            for (var edits = random.Next(1, 4); edits > 0; edits--)
            {
                var at = random.Next(bytes.Length + 1);
                var (before, after) = (bytes[..at], bytes[at..]);
                bytes = random.Next(5) switch
                {
                    0 => before,
                    1 => [.. before, .. after.Skip(random.Next(20))],
                    2 => [.. before, (byte)random.Next(256), .. after.Skip(1)],
                    3 => [.. before, .. before.TakeLast(random.Next(60)), .. after],
                    _ => [.. before, .. Encoding.UTF8.GetBytes(inserts[random.Next(inserts.Length)]), .. after],
                };
            }

            try
            {
                Assert.NotEmpty(SpectrumFile.Read(new MemoryStream(bytes)).Spectra);
                read++;
            }
            catch (InvalidDataException error)
            {
                Assert.Matches(@"^(Line \d+|Row \d+|The|This) ?.*[:;] .+\.$", error.Message);
            }
        }

        Assert.InRange(read, 700, 3300);
    }

    [Fact]
    public void Numbered_columns_leave_an_instruments_other_tables_alone() => Samples.AssertIsTheSample(Samples.Read(
        Samples.ByFormat["Gamry"].Replace("\tVm\n\t0\t1\t2\t3\n", "\tVm\tAch\n\t0\t1\t2\t3\t4\n"),
        new() { Columns = new[] { "3", "4", "5" }.Index().ToDictionary(each => (ColumnRole)each.Index, each => each.Item) }));

    [Fact]
    public void An_aborted_run_warns()
    {
        Assert.Contains("aborted", Samples.Read(Samples.ByFormat["Gamry"] + "EXPERIMENTABORTED\tTOGGLE\tT\n").Warnings.Single());
        Assert.Contains("declares 9", Samples.Read(Samples.ByFormat["ZPlot"].Replace(":  2", ":  9")).Warnings.Single());
        Assert.Contains("after 1 of", Samples.Read(Samples.ByFormat["Agilent 4294A"][..^10]).Warnings[^1]);
    }

    [Fact]
    public void Complex_traces_of_the_4294A_need_the_users_word()
    {
        const string Text =
            "4294A REV1.11\n\"Frequency\"\t\"Data Real\"\t\"Data Imag\"\n1000\t0.012\t0.016\n2500\t0.07100592\t0.0295858\n";
        Assert.Contains("impedance or admittance", Assert.Throws<InvalidDataException>(() => Samples.Read(Text)).Message);
        Samples.AssertIsTheSample(Samples.Read(Text, new() { Admittance = true }));
    }

    [Fact]
    public void A_label_keeps_its_commas() =>
        Assert.Equal(
            "A1 - 80,000 cells, Run.1 measured at 23/07/2020", Samples.Read(Samples.ByFormat["cellZscope"]).Spectra[0].Label);

    [Theory]
    [InlineData(SpectrumExportFormat.ImpedancePy, "Plain table")]
    [InlineData(SpectrumExportFormat.ZView, "ZPlot")]
    public async Task An_export_reads_back_to_the_last_digit(SpectrumExportFormat format, string name)
    {
        var spectrum = Samples.Read(Samples.ByFormat["cellZscope"]).Spectra[0];
        var file = await SpectrumFile.ReadAsync(new MemoryStream(SpectrumExport.ToBytes(spectrum, format)));
        Assert.Equal(name, file.Interpretation.Format);
        Assert.Equal(spectrum.ImpedancesOhms.ToArray(), file.Spectra.Single().ImpedancesOhms.ToArray());
        Assert.Empty(file.Warnings);
    }

    [GeneratedRegex(@"(?<=\d)\.(?=\d)")]
    private static partial Regex DecimalPoint();
}
