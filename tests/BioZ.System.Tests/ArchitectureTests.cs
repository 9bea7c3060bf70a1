using System.Xml.Linq;

namespace BioZ.SystemTests;

[Quick]
public class ArchitectureTests
{
    [Fact]
    public void Projects_depend_on_each_other_only_as_the_architecture_says()
    {
        var projects = Directory.GetFiles(Path.Combine(Needs.RepositoryRoot, "src"), "*.csproj", SearchOption.AllDirectories);
        var uses = projects.Select(project =>
        {
            var references = XDocument.Load(project).Descendants("ProjectReference")
                .Select(each => Name(each.Attribute("Include")!.Value));
            return $"{Name(project)}: {string.Join(' ', references.Order())}".TrimEnd();
        });

        Assert.Equal(
            [
                "Acquisition: Analysis Instruments",
                "Analysis: Cardio Storage",
                "Cardio: Dsp",
                "Dsp:",
                "Emulator: Dsp Lxi",
                "Exchange: Analysis Formats",
                "Formats: Impedance",
                "Impedance: Dsp",
                "Instruments: Lxi Storage",
                "Lxi:",
                "Storage: Impedance",
                "Web: Acquisition Emulator Exchange",
            ],
            uses.Order(StringComparer.Ordinal));

        static string Name(string path) => Path.GetFileNameWithoutExtension(path)["BioZ.".Length..];
    }
}
