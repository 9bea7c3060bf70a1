using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Microsoft.Build.Framework;

namespace BioZ.Packaging;

/// <summary>
/// Lists the NuGet packages that the shipped files come from, with the licences and notices that those packages carry. MSBuild
/// compiles this file by itself, against .NET Standard 2.0; it is no part of the program.
/// </summary>
public sealed class WriteThirdPartyNotices : Microsoft.Build.Utilities.Task
{
    private static readonly Regex NoticeName = new("licen[sc]e|notice", RegexOptions.IgnoreCase);
    private static readonly Regex ScriptBanner = new(@"\A\s*/\*(?:(?!\*/).)*Copyright.*?\*/", RegexOptions.Singleline);

    [Required]
    public ITaskItem[] ShippedFiles { get; set; }

    [Required]
    public string OutputFile { get; set; }

    public override bool Execute()
    {
        var packages = ShippedFiles.Select(file => file.GetMetadata("FullPath")).GroupBy(PackageFolderOf)
            .Where(files => files.Key is not null).OrderBy(files => files.Key, StringComparer.Ordinal);
        var lines = new List<string> { "BioZ includes files from the following third-party packages.", "" };
        var notices = new List<(string Source, string Text)>();
        foreach (var files in packages)
        {
            var manifest = XDocument.Load(Directory.GetFiles(files.Key, "*.nuspec").Single());
            string Field(string name) => manifest.Descendants().FirstOrDefault(each => each.Name.LocalName == name)?.Value;
            var (title, licence) = ($"{Field("id")} {Field("version")}", Field("license") ?? Field("licenseUrl"));
            if (licence is null)
            {
                Log.LogError($"The package {title} states no licence, so it cannot be shipped.");
            }

            lines.Add(title);
            lines.Add($"    Licence: {licence} ({Field("licenseUrl")})");
            lines.Add($"    {Field("copyright") ?? $"By {Field("authors")}"}");
            lines.Add("");
            notices.AddRange(NoticesOf(files.Key, files).Select(text => (title, text.Replace("\r\n", "\n").Trim())));
        }

        // Many packages carry the same long text, which is given once.
        foreach (var same in notices.GroupBy(notice => notice.Text, notice => notice.Source))
        {
            lines.Add(new string('=', 100));
            lines.AddRange(same.Distinct().Select(source => $"From {source}"));
            lines.Add($"\n{same.Key}\n");
        }

        File.WriteAllText(OutputFile, string.Join("\n", lines));
        return !Log.HasLoggedErrors;
    }

    /// <summary>Null for a file of our own. NuGet leaves a hash beside each package that it unpacks.</summary>
    private static string PackageFolderOf(string path) => Path.GetDirectoryName(path) switch
    {
        null => null,
        var folder when Directory.Exists(folder) && Directory.EnumerateFiles(folder, "*.nupkg.sha512").Any() => folder,
        var folder => PackageFolderOf(folder),
    };

    /// <summary>The package's licence and notice files, and the copyright banners of scripts that it bundles.</summary>
    private static IEnumerable<string> NoticesOf(string folder, IEnumerable<string> shipped) => Directory
        .GetFileSystemEntries(folder)
        .Where(entry => NoticeName.IsMatch(Path.GetFileName(entry)))
        .SelectMany(entry => Directory.Exists(entry) ? Directory.GetFiles(entry) : new[] { entry })
        .OrderBy(file => file, StringComparer.Ordinal).Select(File.ReadAllText)
        .Concat(shipped.Where(file => Path.GetExtension(file) == ".js").Distinct().OrderBy(file => file, StringComparer.Ordinal)
            .Select(file => ScriptBanner.Match(File.ReadAllText(file)).Value).Where(banner => banner != ""));
}
