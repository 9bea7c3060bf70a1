using BioZ.Cardio.Streaming;
using BioZ.Web.HeartSounds.Comparison;

namespace BioZ.SystemTests.HeartSounds;

public sealed class SoundFiguresTests
{
    [Fact]
    public void Gaps_too_close_to_tell_apart_share_one_shade()
    {
        var gaps = Enumerable.Range(0, 1024).Select(k => new TimeRange(k / 1024.0, (k + 0.5) / 1024));

        var shown = SoundFigures.Visible([.. gaps, new(5, 6), new(11, 12)], fromS: 0, toS: 10);

        Assert.Equal([new(0, 1023.5 / 1024), new(5, 6)], shown);
    }
}
