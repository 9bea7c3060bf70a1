namespace BioZ.Formats.Tables;

/// <summary>Opens users' files and streams within a size limit.</summary>
internal static class InputFile
{
    /// <summary>Opens a file even while an instrument or a spreadsheet has it open.</summary>
    public static FileStream Open(string path)
    {
        if (Directory.Exists(path))
        {
            throw new InvalidDataException($"'{path}' is a folder: name a file in it.");
        }

        try
        {
            return File.Exists(path)
                ? new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite)
                : throw new FileNotFoundException($"There is no file '{path}': check its name and folder.", path);
        }
        catch (UnauthorizedAccessException failure)
        {
            throw new InvalidDataException($"'{path}' may not be read: check its permissions.", failure);
        }
    }

    /// <summary>For a reader that goes through its file more than once, which a pipe does not allow.</summary>
    public static FileStream OpenSeekable(string path)
    {
        var file = Open(path);
        if (!file.CanSeek)
        {
            file.Dispose();
            throw new InvalidDataException($"'{path}' is a pipe or a device: save the recording as a file first.");
        }

        return file;
    }

    public static Stream Seekable(Stream stream, long limitBytes)
    {
        if (stream.CanSeek)
        {
            return stream.Length <= limitBytes ? stream : throw TableLimits.TooLarge(limitBytes);
        }

        var copy = new MemoryStream();
        var buffer = new byte[1 << 16];
        while (Append(copy, buffer.AsSpan(0, stream.Read(buffer)), limitBytes))
        {
        }

        return copy;
    }

    /// <summary>For uploads, whose streams allow no blocking read.</summary>
    public static async Task<MemoryStream> CopyAsync(Stream stream, long limitBytes, CancellationToken cancellation)
    {
        var copy = new MemoryStream();
        var buffer = new byte[1 << 16];
        int read;
        do
        {
            read = await stream.ReadAsync(buffer, cancellation);
        }
        while (Append(copy, buffer.AsSpan(0, read), limitBytes));
        return copy;
    }

    private static bool Append(MemoryStream copy, ReadOnlySpan<byte> bytes, long limitBytes)
    {
        copy.Write(copy.Length + bytes.Length <= limitBytes ? bytes : throw TableLimits.TooLarge(limitBytes));
        return !bytes.IsEmpty;
    }
}
