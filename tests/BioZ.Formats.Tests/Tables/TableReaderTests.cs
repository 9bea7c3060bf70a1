using System.IO.Compression;
using System.Text;
using BioZ.Formats.Tables;

namespace BioZ.Formats.Tests.Tables;

[Quick]
public class TableReaderTests
{
    private static TableReader Open(string text, TableOptions? options = null) =>
        TableReader.Open(new MemoryStream(Encoding.UTF8.GetBytes(text)), options);

    private static List<double> Numbers(TableReader table)
    {
        using (table)
        {
            table.ReadHead();
            var numbers = new List<double>();
            while (table.Read())
            {
                numbers.AddRange(Enumerable.Range(0, table.CellCount).Select(table.Number));
            }

            return numbers;
        }
    }

    [Theory]
    [InlineData("a,b\n0.5,-1200.25\n2,3\n")]
    [InlineData("0.5,-1200.25\r2,3")]
    [InlineData("a;b\r\n0,5;-1200,25\r\n2;3\r\n")]
    [InlineData("sep=;\na;b;;\n;;;\n0,5;-1.200,25;;\n2;3;;\n")]
    [InlineData("Run 1 of 2\n\nmy a\tmy b\r\r\n0,5\t−1 200,25\r\r\n2\t3\r\r\n\u001A")]
    [InlineData("a,b\n\"0,5\",\"-1200,25\"\n2,3\n")]
    [InlineData("a,b\n.5,\"-1,200.25\"\n+2,3.0E+000\n")]
    [InlineData("a,b\n0,5 , -1200,25\n2,0 , 3,0\n")]
    [InlineData("  a      b\n  0.5   -1200.25\n  2   3\n")]
    [InlineData("a b\n0,5 -1200,25\n2,0 3,0\n")]
    [InlineData("a|b\n0.5|-1200.25\n2|3\n")]
    [InlineData("Rate,500\na,b\n0.5,-1200.25\n2,3\n")]
    [InlineData("signal\n0.5\n-1200.25\n2\n3\n")]
    [InlineData("signal\n0,5\n-1200,25\n2\n3\n")]
    public void Every_spelling_gives_the_same_numbers(string text) => Assert.Equal([0.5, -1200.25, 2, 3], Numbers(Open(text)));

    [Theory]
    [InlineData("utf-8", false)]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("windows-1252", false)]
    public void The_encoding_is_found(string name, bool marked)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        using var table = TableReader.Open(
            new MemoryStream([.. marked ? encoding.Preamble : [], .. encoding.GetBytes("µs,°C\n1,2\n")]));
        Assert.Equal(["µs", "°C"], table.ReadHead().Headings);
        Assert.Equal(name, table.Layout.Encoding, ignoreCase: true);
    }

    [Fact]
    public void Titles_headings_and_units_are_told_apart()
    {
        using var table = Open("Subject 4\n\n\"Time,\nelapsed\",Z,\"a \"\"b\"\"\"\n(s),ohm,mV\n1,2,3\n4,NaN,\n");
        var head = table.ReadHead();
        Assert.Equal(["Subject 4"], head.Titles);
        Assert.Equal(["Time,\nelapsed", "Z", "a \"b\""], head.Headings);
        Assert.Equal(["(s)", "ohm", "mV"], head.Units);
        Assert.True(table.Read());
        Assert.Equal(6, table.Line);
        Assert.True(table.Read() && table.IsMissing(1) && table.IsMissing(2));
    }

    [Theory]
    [InlineData("\n")]
    [InlineData("\r")]
    [InlineData("\r\n")]
    [InlineData("\r\r\n")]
    public void Rows_and_line_numbers_survive_buffer_boundaries(string ending)
    {
        using var table = Open(string.Concat(Enumerable.Range(1, 50_000).Select(i => $"{i};0,5{ending}")));
        var rows = 0;
        while (table.Read())
        {
            Assert.True(table.Line == ++rows && table.Number(0) == rows && table.Number(1) == 0.5 && !table.RowMayBeCut);
        }

        Assert.Equal(50_000, rows);
    }

    [Fact]
    public void A_comma_that_may_mark_thousands_needs_the_users_word()
    {
        const string Text = "a\tb\n7\t1,500\n";
        Assert.StartsWith("Line 2: the comma in '1,500'", Assert.Throws<InvalidDataException>(() => Open(Text)).Message);
        Assert.Equal([7, 1.5], Numbers(Open(Text, new() { DecimalMark = DecimalMark.Comma })));
        Assert.Equal([7, 1500], Numbers(Open(Text, new() { DecimalMark = DecimalMark.Point })));
    }

    [Fact]
    public void Text_among_numbers_names_its_line() => Assert.StartsWith(
        "Line 4: '1O' in column 2", Assert.Throws<InvalidDataException>(() => Numbers(Open("1,2\n3,4\n\n5,1O\n"))).Message);

    [Fact]
    public void A_workbook_opens_at_its_first_sheet_of_numbers_or_the_one_named()
    {
        var book = Workbook.Of(("Notes", "Hello"), ("Left", "Title\n\na;b\n1;2.5\n3;4,5\n5;6"), ("Right", "7;8\n7;8\n7;8"));
        var table = TableReader.Open(new MemoryStream(book));
        Assert.Equal(("Left", "Right"), (table.Layout.Sheet, table.Layout.OtherSheets.Single()));
        Assert.Equal([1, 2.5, 3, 4.5, 5, 6], Numbers(table));
        Assert.Equal(7, Numbers(TableReader.Open(new MemoryStream(book), new() { Sheet = "right" }))[0]);
        Assert.Contains("Notes, Left, Right", Assert.Throws<InvalidDataException>(
            () => TableReader.Open(new MemoryStream(book), new() { Sheet = "Middle" })).Message);
    }

    [Fact]
    public void Oversized_and_binary_input_is_refused()
    {
        Assert.Contains("Line 1 is longer", Assert.Throws<InvalidDataException>(() => Open(new string('1', 5 << 20))).Message);
        Assert.Contains(
            "16384 columns", Assert.Throws<InvalidDataException>(() => Numbers(Open(string.Join(',', new int[20_000])))).Message);
        var noise = new byte[4096];
        new Random(1).NextBytes(noise);
        Assert.Contains(
            "neither text", Assert.Throws<InvalidDataException>(() => TableReader.Open(new MemoryStream(noise))).Message);
    }

    [Fact]
    public void A_workbook_that_declares_a_huge_size_is_refused_unopened()
    {
        var book = Workbook.Of(("A", "1;2"));
        const int UnpackedSizeOffset = 24;
        BitConverter.GetBytes(int.MaxValue).CopyTo(book, book.AsSpan().IndexOf("PK\u0001\u0002"u8) + UnpackedSizeOffset);
        Assert.Contains("512 MiB", Assert.Throws<InvalidDataException>(() => TableReader.Open(new MemoryStream(book))).Message);
    }

    [Fact]
    public void A_stream_that_cannot_seek_is_read()
    {
        var packed = new MemoryStream();
        using (var packer = new GZipStream(packed, CompressionMode.Compress, leaveOpen: true))
        {
            packer.Write("1,2\n3,4\n"u8);
        }

        packed.Position = 0;
        Assert.Equal([1, 2, 3, 4], Numbers(TableReader.Open(new GZipStream(packed, CompressionMode.Decompress))));
    }
}
