namespace BioZ.Storage.Tests;

[Quick]
public sealed class FileLockTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_lock_has_one_holder_at_a_time()
    {
        using (var held = FileLock.TryTake(_scratch["lock"], TimeSpan.Zero))
        {
            Assert.NotNull(held);
            Assert.Null(FileLock.TryTake(_scratch["lock"], TimeSpan.Zero));
        }

        using var again = FileLock.TryTake(_scratch["lock"], TimeSpan.Zero);
        Assert.NotNull(again);
    }

    // A link to itself stands in for a read-only disk: the file is there, and cannot be opened for writing.
    [Fact]
    public void A_file_that_cannot_be_opened_is_not_taken_for_a_held_lock()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Making a link needs a privilege.");
        File.CreateSymbolicLink(_scratch["lock"], _scratch["lock"]);

        Assert.Throws<IOException>(() => FileLock.TryTake(_scratch["lock"], TimeSpan.Zero));
    }
}
