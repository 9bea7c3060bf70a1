namespace BioZ.SystemTests.Network;

public class EmulateCommandTests
{
    [Theory]
    [InlineData("give 1 to 256", "emulate", "--count", "0")]
    [InlineData("give 1 to 256", "emulate", "--count", "100000")]
    [InlineData("choose from", "emulate", "--interface", "no such")]
    [InlineData("--modulation", "emulate", "--depth", "0.01")]
    [InlineData("is a fraction", "emulate", "--modulation", "any.csv", "--depth", "5")]
    [InlineData("choose one with --subject", "emulate", "--motion")]
    [InlineData("from 0.1 to 2 ms", "emulate", "--subject", "chest", "--pacing", "3ms")]
    [InlineData("from 1 to 50 m/s", "emulate", "--subject", "two-sites", "--distance", "9.1mm", "--velocity", "0")]
    [InlineData("--distance does not go with", "emulate", "--subject", "chest", "--distance", "0.1")]
    [InlineData("--separate-samples does not go with", "emulate", "--subject", "chest", "--separate-samples")]
    [InlineData("give M1 or Q4", "emulate", "--model", "Q4,Z9")]
    [InlineData("missing.csv", "emulate", "--spectrum", "missing.csv")]
    [InlineData("choose from", "discover", "--interface", "no such")]
    [InlineData("at most 60", "discover", "--seconds", "0")]
    public async Task Wrong_call_is_refused_with_its_cure(string cure, params string[] arguments)
    {
        var outcome = await BiozProcess.RunAsync(arguments);

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(cure, outcome.Error);
    }
}
