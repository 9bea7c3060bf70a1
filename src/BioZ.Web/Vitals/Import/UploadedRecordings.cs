using BioZ.Formats.Signals;
using BioZ.Impedance;
using Microsoft.AspNetCore.Components.Forms;

namespace BioZ.Web.Vitals.Import;

/// <param name="AnnotationFiles">The files that share a WFDB record's name and hold none of its signals.</param>
internal sealed record UploadedRecording(string Path, IReadOnlyList<string> AnnotationFiles)
{
    /// <param name="leftOut">Is told why a file that shares the record's name was not read.</param>
    public SignalFile Read(double? rateHz, Action<string> leftOut)
    {
        var file = SignalFile.Read(Path, rateHz);
        foreach (var other in AnnotationFiles)
        {
            try
            {
                file = file.WithAnnotationsOf(SignalFile.ReadAnnotations(Path, System.IO.Path.GetExtension(other)));
            }
            catch (Exception failure) when (failure is InvalidDataException or InvalidRequestException)
            {
                leftOut($"{System.IO.Path.GetFileName(other)} was left out, because it is not a WFDB annotation file.");
            }
        }

        return file;
    }
}

/// <summary>Uploaded files in a private folder, since a WFDB header names its other files. Disposing deletes them.</summary>
internal sealed class UploadedRecordings : IDisposable
{
    public const int MaxFiles = 1000;
    public const long MaxBytes = 1L << 30;

    private static readonly string[] WholeFileEndings = [".edf", ".bdf", ".rec", ".wav", ".csv", ".tsv", ".txt", ".xlsx"];

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("bioz-upload-");
    private readonly List<string> _paths = [];

    /// <param name="progress">Told the share that has arrived.</param>
    public async Task ReceiveAsync(InputFileChangeEventArgs chosen, Action<double> progress, CancellationToken cancel)
    {
        var files = chosen.FileCount <= MaxFiles ? chosen.GetMultipleFiles(MaxFiles) : null;
        if (files is null || files.Any(file => file.Size is < 0 or > MaxBytes) || files.Sum(file => file.Size) > MaxBytes)
        {
            throw new InvalidRequestException(
                $"An upload holds at most {MaxFiles} files and {MaxBytes >> 30} GiB. For more, use 'bioz signals import'.");
        }

        var (buffer, received, total) = (new byte[1 << 16], 0.0, files.Sum(file => file.Size));
        foreach (var file in files)
        {
            _paths.Add(PathFor(file.Name));
            await using var source = file.OpenReadStream(file.Size, cancel);
            await using var target = File.Create(_paths[^1]);
            for (int read; (read = await source.ReadAsync(buffer, cancel)) > 0; progress((received += read) / total))
            {
                await target.WriteAsync(buffer.AsMemory(0, read), cancel);
            }
        }
    }

    /// <summary>Sorts the files into recordings. A file that a WFDB header names is a part of that record, and no more.</summary>
    /// <param name="strays">Is told the name of each file that belongs to no recording.</param>
    public IReadOnlyList<UploadedRecording> Recordings(Action<string> strays)
    {
        var headers = _paths.FindAll(path => EndingOf(path) == ".hea");
        if (headers.Count == 0)
        {
            return _paths.Find(path => EndingOf(path) is ".dat" or ".mat" or ".atr") is { } part
                ? throw new InvalidRequestException(
                    $"{Path.GetFileName(part)} is part of a WFDB record. Choose its .hea file together with it.")
                : _paths.ConvertAll(path => new UploadedRecording(path, []));
        }

        var records = headers.Except(headers.SelectMany(SignalFile.SegmentHeaders)).ToList() is [_, ..] whole ? whole : headers;
        var others = _paths.Except(headers).Except(headers.SelectMany(SignalFile.DataFiles))
            .ToLookup(path => WholeFileEndings.Contains(EndingOf(path)));
        var annotations = others[false].ToLookup(path => Path.ChangeExtension(path, null));
        var names = records.ConvertAll(record => Path.ChangeExtension(record, null));
        annotations.Where(files => !names.Contains(files.Key)).SelectMany(files => files)
            .Select(path => Path.GetFileName(path)).ToList().ForEach(strays);
        return
        [
            .. records.Zip(names, (record, name) => new UploadedRecording(record, [.. annotations[name]])),
            .. others[true].Select(path => new UploadedRecording(path, [])),
        ];
    }

    /// <summary>A reader's message, without the server's folder.</summary>
    public string Plain(string message) =>
        message.Replace(_folder.FullName + Path.DirectorySeparatorChar, "", StringComparison.Ordinal);

    public void Dispose() => _folder.Delete(recursive: true);

    private static string EndingOf(string path) => Path.GetExtension(path).ToLowerInvariant();

    private string PathFor(string name)
    {
        var isPlain = name.Length <= 200 && name.Trim('.', ' ') != ""
            && name.IndexOfAny([.. Path.GetInvalidFileNameChars(), '\\']) < 0;
        return isPlain && Path.Combine(_folder.FullName, name) is var path && !File.Exists(path)
            ? path
            : throw new InvalidRequestException("A file's name is repeated, too long, or holds a slash. Rename it.");
    }
}
