using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;
using BioZ.Storage.Tests.Audit;

namespace BioZ.Storage.Tests.Sessions;

/// <summary>A new data folder, and short ways to put sessions into it.</summary>
public abstract class SessionFolder : AuditedFolder
{
    protected static Actor Operator { get; } = new("olga", Roles.Operator);
    protected static Actor Reviewer { get; } = new("rita", Roles.Reviewer);

    protected static Track TwoTones { get; } = new()
    {
        Id = 1,
        Kind = TrackKind.Impedance,
        Module = "M1-7",
        Signal = "impedance",
        Unit = "Ω",
        Tones = [new(5e3, 1e-4, 0, "M1-7"), new(50e3, 1e-4, 90, "M1-7")],
    };

    protected SessionStore Store => new(Folder, Log);

    protected static Block BlockOf(Track track, long firstRow, float[] values, FrameQuality quality = FrameQuality.None)
    {
        var block = new Block(track, values.Length / track.Width) { FirstRow = firstRow };
        block.Append(values, quality);
        return block;
    }

    /// <summary>Also of a file that SQLite has open.</summary>
    protected static byte[] SharedBytes(string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        var bytes = new byte[file.Length];
        file.ReadExactly(bytes);
        return bytes;
    }

    protected SessionWriter Begin(SessionNotes? notes = null)
    {
        Time.Advance(TimeSpan.FromMinutes(1));
        var now = Time.GetUtcNow().UtcDateTime;
        return Store.Create(
            Operator, new SessionHeader
            { Id = SessionHeader.NewId(now), StartedUtc = now, Operator = Operator.Name, Notes = notes ?? new() });
    }

    protected string Record(params Block[] blocks)
    {
        var writer = Begin();
        writer.Commit(blocks, [], []);
        Store.Complete(Operator, writer);
        return writer.Header.Id;
    }
}
