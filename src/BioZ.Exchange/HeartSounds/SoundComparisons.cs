using System.Collections.Concurrent;
using BioZ.Analysis;
using BioZ.Formats.Wav;
using BioZ.Impedance;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;

namespace BioZ.Exchange.HeartSounds;

/// <summary>A WAV file that someone is about to send.</summary>
/// <param name="Size">In bytes.</param>
internal sealed record SoundUpload(string Name, long Size, Func<CancellationToken, Stream> Open);

/// <summary>Makes comparisons, and holds each for its owner's browser until its page closes it.</summary>
internal sealed class SoundComparisons(SessionStore sessions) : IDisposable
{
    public const long MaxFileBytes = 250_000_000;

    // Comparing fills a core, and a result may take 500 MB of disk.
    private const int MaxRunning = 2, MaxOpen = 12;

    private readonly ConcurrentDictionary<Guid, SoundComparison> _open = new();
    private int _running;

    /// <param name="progress">Is told the step and the share of it that is done.</param>
    public Task<SoundComparison> OfFilesAsync(
        Actor actor, SoundUpload recording, SoundUpload? clean, Action<string, double> progress, CancellationToken cancel)
    {
        if (new[] { recording, clean }.FirstOrDefault(file => file?.Size > MaxFileBytes) is { } large)
        {
            throw new InvalidRequestException(
                $"{large.Name} is over {MaxFileBytes / 1_000_000} MB: cut it, or use 'bioz denoise', which takes any length.");
        }

        return MakeAsync(actor, recording.Name, async comparison =>
        {
            await using var recorded = await ReceiveAsync(recording, comparison.PathOf("upload"), progress, cancel);
            using var wav = new WavReader(recorded, recording.Name);
            await using var truth =
                clean is null ? null : await ReceiveAsync(clean, comparison.PathOf("clean"), progress, cancel);
            using var cleanWav = truth is null ? null : new WavReader(truth, clean!.Name);
            comparison.Run(Microphones.In(wav), cleanWav, share => progress("Cleaning", share), cancel);
        });
    }

    public Task<SoundComparison> OfSessionAsync(
        Actor actor, SessionSound sound, Action<string, double> progress, CancellationToken cancel) =>
        MakeAsync(actor, $"Session {sound.SessionId}{(sound.FromS > 0 ? $" from {sound.FromS:0.###} s" : "")}", comparison =>
        {
            var record = sessions.Find(actor, sound.SessionId);
            (comparison.SessionId, comparison.Labels) = (record.Id, [.. record.Labels()]);
            using var session = sessions.Open(actor, record.Id);
            comparison.Run(sound.MicrophonesIn(session), clean: null, share => progress("Cleaning", share), cancel);
            return Task.CompletedTask;
        });

    public SoundComparison Find(Actor actor, Guid ticket) =>
        _open.TryGetValue(ticket, out var comparison) && comparison.Owner == actor.Name
            ? comparison
            : throw new NotFoundException("This comparison is closed. Open the recording again.");

    public void Close(SoundComparison? comparison)
    {
        if (comparison is not null && _open.TryRemove(comparison.Ticket, out _))
        {
            comparison.Dispose();
        }
    }

    public void Dispose() => _open.Values.ToList().ForEach(Close);

    private static async Task<FileStream> ReceiveAsync(
        SoundUpload upload, string path, Action<string, double> progress, CancellationToken cancel)
    {
        await using (var file = File.Create(path))
        {
            await using var source = upload.Open(cancel);
            var buffer = new byte[1 << 16];
            while (await source.ReadAsync(buffer, cancel) is > 0 and var count)
            {
                await file.WriteAsync(buffer.AsMemory(0, count), cancel);
                progress("Uploading", (double)file.Position / upload.Size);
            }
        }

        return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read, 4096, FileOptions.DeleteOnClose);
    }

    private async Task<SoundComparison> MakeAsync(Actor actor, string name, Func<SoundComparison, Task> run)
    {
        actor.Require(Roles.Any, "compare heart sounds");
        SoundComparison? comparison = null;
        try
        {
            if (Interlocked.Increment(ref _running) > MaxRunning || _open.Count >= MaxOpen)
            {
                throw new IOException(
                    $"The server compares {MaxRunning} sounds at once and keeps {MaxOpen} open: wait, or close a page.");
            }

            comparison = new SoundComparison(actor.Name, name);
            await run(comparison);
            return _open[comparison.Ticket] = comparison;
        }
        catch
        {
            comparison?.Dispose();
            throw;
        }
        finally
        {
            Interlocked.Decrement(ref _running);
        }
    }
}
