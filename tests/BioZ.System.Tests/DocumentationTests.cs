using System.Text.Json;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using BioZ.Web.CommandLine;

namespace BioZ.SystemTests;

[Quick]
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
        var targets = Directory.GetFiles(PathOf("docs"), "*.md", SearchOption.AllDirectories).Append(PathOf("README.md"))
            .SelectMany(page => LocalLink().Matches(File.ReadAllText(page))
                .Select(link => Path.Combine(Path.GetDirectoryName(page)!, link.Groups[1].Value)))
            .ToList();

        Assert.NotEmpty(targets);
        Assert.All(targets, target => Assert.True(Path.Exists(target), target));
    }

    [Fact]
    public void Every_page_is_in_the_table_of_the_readme()
    {
        var readme = File.ReadAllText(PathOf("README.md"));
        var pages = Directory.GetFiles(PathOf("docs"), "*.md", SearchOption.AllDirectories)
            .Select(page => Path.GetRelativePath(Needs.RepositoryRoot, page).Replace('\\', '/'));

        Assert.All(pages, page => Assert.Contains($"]({page})", readme[readme.IndexOf("## Manual", StringComparison.Ordinal)..]));
    }

    [Fact]
    public void Every_command_is_in_the_table_of_commands()
    {
        var table = File.ReadAllText(PathOf("docs/command-line.md"));
        var calls = Cli.CreateRoot().Subcommands.SelectMany(command =>
            command.Subcommands.Select(inner => $"{command.Name} {inner.Name}").DefaultIfEmpty(command.Name)).ToList();

        Assert.Contains("sessions export", calls);
        Assert.All(calls, call => Assert.Matches($@"(?m)^\| [^|]*`{call}[ `]", table));
    }

    [Fact]
    public void Every_package_is_listed_with_the_licences()
    {
        using var npm = JsonDocument.Parse(File.ReadAllText(PathOf("package.json")));
        var packages = XDocument.Load(PathOf("Directory.Packages.props")).Descendants("PackageVersion")
            .Select(package => package.Attribute("Include")!.Value)
            .Concat(npm.RootElement.GetProperty("devDependencies").EnumerateObject().Select(package => package.Name));

        Assert.All(packages, package => Assert.Contains(package, File.ReadAllText(PathOf("docs/dependencies.md"))));
    }

    private static string PathOf(string name) => Path.Combine(Needs.RepositoryRoot, name);

    [GeneratedRegex("`([A-Z][a-z]*(?:_[a-z0-9]+){3,})`")]
    private static partial Regex TestName();

    [GeneratedRegex(@"\]\(([\w./-]+)(?:#[\w-]+)?\)")]
    private static partial Regex LocalLink();
}
