using System.Buffers.Binary;
using System.IO.Compression;

namespace BioZ.Web.HeartSounds.Comparison;

/// <summary>A spectrogram as a PNG image, since the plots have no heat map.</summary>
internal static class SpectrogramImage
{
    public const double SpanDb = 60;

    // Evenly rising in lightness, and with no red.
    private static readonly byte[][] Stops = [[12, 16, 38], [38, 66, 128], [30, 140, 145], [120, 200, 100], [252, 240, 130]];

    /// <param name="columnsDb">In order of time, each from the lowest frequency up. There must be at least one.</param>
    /// <param name="topDb">The level that is brightest.</param>
    public static string DataAddress(float[][] columnsDb, double topDb)
    {
        using var pixels = new MemoryStream();
        using (var deflate = new ZLibStream(pixels, CompressionLevel.Fastest))
        {
            for (var row = columnsDb[0].Length - 1; row >= 0; row--)
            {
                // Each line starts with its filter: none.
                deflate.Write([0, .. columnsDb.Select(column =>
                    byte.CreateSaturating(255 * (1 + ((column[row] - topDb) / SpanDb))))]);
            }
        }

        const byte BitDepth = 8, Indexed = 3;
        return "data:image/png;base64," + Convert.ToBase64String([
            0x89, .. "PNG\r\n\x1a\n"u8,
            .. Chunk([.. "IHDR"u8, .. BigEndian(columnsDb.Length), .. BigEndian(columnsDb[0].Length),
                BitDepth, Indexed, 0, 0, 0]),
            .. Chunk([.. "PLTE"u8, .. Enumerable.Range(0, 256).SelectMany(Colour)]),
            .. Chunk([.. "IDAT"u8, .. pixels.ToArray()]),
            .. Chunk([.. "IEND"u8])]);
    }

    private static IEnumerable<byte> Colour(int level)
    {
        var (stop, rest) = Math.DivRem(level * (Stops.Length - 1), 256);
        return Stops[stop].Zip(Stops[stop + 1], (from, to) => (byte)double.Lerp(from, to, rest / 256.0));
    }

    private static byte[] Chunk(byte[] typeAndData)
    {
        var crc = uint.MaxValue;
        foreach (var value in typeAndData)
        {
            crc ^= value;
            for (var bit = 0; bit < 8; bit++)
            {
                crc = (crc >> 1) ^ ((crc & 1) * 0xEDB88320);
            }
        }

        return [.. BigEndian(typeAndData.Length - 4), .. typeAndData, .. BigEndian((int)~crc)];
    }

    private static byte[] BigEndian(int value)
    {
        var bytes = new byte[sizeof(int)];
        BinaryPrimitives.WriteInt32BigEndian(bytes, value);
        return bytes;
    }
}
