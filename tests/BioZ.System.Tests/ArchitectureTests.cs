using System.Xml.Linq;

namespace BioZ.SystemTests;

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
                "Acquisition: Cardio Lxi Storage", "Cardio: Dsp", "Dsp:", "Emulator: Dsp Lxi", "Formats: Impedance",
                "Impedance: Dsp", "Lxi:", "Storage: Impedance", "Web: Acquisition Emulator Formats",
            ],
            uses.Order(StringComparer.Ordinal));

        static string Name(string path) => Path.GetFileNameWithoutExtension(path)["BioZ.".Length..];
    }
}
