using System.Text.RegularExpressions;

namespace BioZ.SystemTests;

public partial class DocumentationTests
{
    [Fact]
    public void Every_test_that_the_safety_page_names_exists()
    {
        var sources = string.Concat(
            Directory.EnumerateFiles(PathOf("tests"), "*Tests.cs", SearchOption.AllDirectories).Select(File.ReadAllText));
        var named = TestName().Matches(File.ReadAllText(PathOf("docs/safety.md")))
            .Select(match => match.Groups[1].Value).ToList();

        Assert.NotEmpty(named);
        Assert.All(named, name => Assert.True(sources.Contains($" {name}(", StringComparison.Ordinal), name));
    }

    [Fact]
    public void Every_link_between_pages_leads_to_a_file()
    {
        var targets = Directory.GetFiles(PathOf("docs"), "*.md").Append(PathOf("README.md"))
            .SelectMany(page => LocalLink().Matches(File.ReadAllText(page))
                .Select(link => Path.Combine(Path.GetDirectoryName(page)!, link.Groups[1].Value)))
            .ToList();

        Assert.NotEmpty(targets);
        Assert.All(targets, target => Assert.True(Path.Exists(target), target));
    }

    private static string PathOf(string name) => Path.Combine(Needs.RepositoryRoot, name);

    [GeneratedRegex("`([A-Z][a-z]*(?:_[a-z0-9]+){3,})`")]
    private static partial Regex TestName();

    [GeneratedRegex(@"\]\(([\w./-]+)(?:#[\w-]+)?\)")]
    private static partial Regex LocalLink();
}
