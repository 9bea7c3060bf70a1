using BioZ.Web.Status;

namespace BioZ.SystemTests.Live;

public class StatusWordsTests
{
    [Theory]
    [InlineData(0.01, "0 min left")]
    [InlineData(1.999, "119 min left")]
    [InlineData(71.9, "71 h left")]
    [InlineData(95.9, "3 days left")]
    public void The_disks_time_left_is_rounded_down(double hours, string words) =>
        Assert.Equal(words, StatusWords.TimeLeft(hours));
}
