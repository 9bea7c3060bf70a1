using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using BioZ.SystemTests.Network;

namespace BioZ.SystemTests.Install;

/// <summary>Runs the README's and the Dockerfile's commands in a fresh clone, and their result as an ordinary user.</summary>
public sealed partial class InstallTests : IDisposable
{
    private static readonly string[] AsNobody = ["--reuid", "65534", "--regid", "65534", "--clear-groups"];

    private readonly NetworkNamespace _offline = new();
    private readonly ScratchFolder _scratch = new();

    private string Clone => _scratch["clone"];

    public void Dispose()
    {
        _offline.Dispose();
        _scratch.Dispose();
    }

    [Fact]
    public async Task The_installed_tool_and_the_images_program_run_the_demo_with_no_network()
    {
        Array.ForEach(["git", "curl", "python3", "kill"], program => Needs.Program(program));
        await ShellAsync(_scratch.Path, $"""
            chmod 755 . && mkdir -m 777 home data && mkdir -m 755 locked && git init -q --bare origin
            (export GIT_DIR=$PWD/origin GIT_WORK_TREE='{Needs.RepositoryRoot}'
             git add --all && git -c user.name=test -c user.email=test@localhost commit -qm test)
            git clone -q "file://$PWD/origin" clone
            """);
        var readme = FirstShellBlock().Match(Read("README.md")).Groups[1].Value.Trim().Split('\n');
        await ShellAsync(Clone, $"{string.Join('\n', readme[..^1])}\nchmod -R a+rX ../.dotnet");
        var package = Assert.Single(Directory.GetFiles(Clone, "*.nupkg", SearchOption.AllDirectories));
        Assert.InRange(new FileInfo(package).Length, 1e6, 60e6);
        AssertNoticesCoverWhatShips(
            Path.GetDirectoryName(Directory.GetFiles(_scratch[".dotnet"], "bioz.deps.json", SearchOption.AllDirectories)[0])!);

        var bioz = _scratch[".dotnet/tools/bioz"];
        Assert.Equal("bioz demo", readme[^1]);
        await RunDemoAsync([$"HOME={_scratch["home"]}", bioz, "demo"], AssertAssetsLoadAsync);
        var listing = await RunAsync(bioz, "sessions", "list", "--json", "--data", _scratch["home/.local/share/bioz-demo"]);
        var session = Assert.Single(JsonElement.Parse(listing).GetProperty("sessions").EnumerateArray());
        Assert.Equal("complete", session.GetProperty("state").GetString());
        Assert.Matches("^Cannot use the data folder [^\n]*\n$", await RunAsync(bioz, "serve", "--data", _scratch["locked"]));

        string Image(string instruction) => Regex.Match(Read("docker/Dockerfile"), $"(?m)^{instruction} (.*)$").Groups[1].Value
            .Replace("/app", _scratch["app"]).Replace("=/data", $"={_scratch["data"]}");
        await ShellAsync(Clone, Image("RUN(?= dotnet)"));
        AssertNoticesCoverWhatShips(_scratch["app"]);
        var command = Regex.Match(Read("docker/compose.demo.yaml"), "command: (.*)").Groups[1].Value
            .Replace("/data", _scratch["data"]);
        string[] environment = Image("ENV").Split(' ');
        await RunDemoAsync([.. environment, .. Words(Image("ENTRYPOINT")), .. Words(command)], async _ =>
            Assert.Equal("ok", await RunAsync("env", [.. environment, "sh", "-c", Image("HEALTHCHECK .* CMD")])));
    }

    private static void AssertNoticesCoverWhatShips(string folder)
    {
        var notices = File.ReadAllText(Path.Combine(folder, "THIRD-PARTY-NOTICES.txt"));
        var packages = JsonElement.Parse(File.ReadAllText(Path.Combine(folder, "bioz.deps.json"))).GetProperty("targets")
            .EnumerateObject().Last().Value.EnumerateObject()
            .Where(library => !library.Name.StartsWith("bioz", StringComparison.OrdinalIgnoreCase)
                && (library.Value.TryGetProperty("runtime", out _) || library.Value.TryGetProperty("runtimeTargets", out _)))
            .Select(library => library.Name.Replace('/', ' ')).ToList();

        Assert.Contains("PDFsharp 6.2.4", packages);
        Assert.All(packages, package => Assert.Contains($"\n{package}\n    Licence: ", notices));
        Assert.All(
            ["Plotly, Inc.", "App.Internal.Assets", "Permission is hereby granted", "END OF TERMS AND CONDITIONS"],
            words => Assert.Contains(words, notices));
        Assert.DoesNotContain("EntityFrameworkCore.Design", notices);
        Assert.Empty(Directory.GetFiles(folder, "*WPFonts*", SearchOption.AllDirectories));
    }

    private static string[] Words(string json) => JsonSerializer.Deserialize<string[]>(json)!;

    [GeneratedRegex("```sh\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex FirstShellBlock();

    private string Read(string file) => File.ReadAllText(Path.Combine(Clone, file));

    private Task<string> RunAsync(string program, params string[] arguments) =>
        _offline.RunAsync("setpriv", [.. AsNobody, program, .. arguments]);

    /// <summary>Tools go into the scratch folder. The analyzers have had their say in the build of these tests.</summary>
    private Task<string> ShellAsync(string folder, string commands) => OtherProgram.RunAsync(
        new ProcessStartInfo("nice", ["-n", "5", "bash", "-ec", $"exec >&2\n{commands}"])
        {
            WorkingDirectory = folder,
            Environment =
            {
                ["DOTNET_CLI_HOME"] = _scratch.Path,
                ["NUGET_PACKAGES"] = Environment.GetEnvironmentVariable("NUGET_PACKAGES") ?? Path.Combine(
                    Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".nuget", "packages"),
                ["DOTNET_ADD_GLOBAL_TOOLS_TO_PATH"] = "false",
                ["NuGetAudit"] = "false",
                ["UseSharedCompilation"] = "true",
                ["RunAnalyzers"] = "false",
            },
        });

    /// <summary>In a folder that it may not write, until SIGTERM.</summary>
    private async Task RunDemoAsync(string[] command, Func<string, Task> check)
    {
        var demo = _offline.Start("setpriv", [.. AsNobody, "env", "--chdir", _scratch["locked"], .. command]);
        var (errors, line) = (demo.StandardError.ReadToEndAsync(), "");
        while (!line.Contains("/account/link", StringComparison.Ordinal))
        {
            line = await demo.StandardOutput.ReadLineAsync() ?? throw new InvalidOperationException(await errors);
        }

        await check(line.Trim());
        await OtherProgram.RunAsync("kill", "-TERM", $"{demo.Id}");
        await demo.WaitForExitAsync();
        Assert.True(demo.ExitCode == 0, await errors);
    }

    private async Task AssertAssetsLoadAsync(string link)
    {
        var assets = Path.Combine(Clone, "wwwroot-assets");
        var own = Directory.GetFiles(assets, "*.*s", SearchOption.AllDirectories).Where(file => Path.GetExtension(file) != ".ts")
            .ToDictionary(file => Path.GetRelativePath(assets, file), file => new FileInfo(file).Length);
        var plotly = Directory.GetFiles(_scratch[".dotnet"], "plotly-*.js", SearchOption.AllDirectories)
            .Where(file => file.Contains("Plotly.Blazor"))
            .Select(file => $"_content/Plotly.Blazor/{Path.GetFileName(file)}").ToList();
        var script = Path.Combine(Clone, "tests", "BioZ.System.Tests", "Install", "fetch_assets.py");
        var printed = await _offline.RunAsync("python3", [script, link, .. own.Keys, .. plotly]);
        Assert.DoesNotContain("Traceback", printed);

        var sizes = printed.Trim().Split('\n').Select(each => each.Split(' '))
            .ToLookup(each => each[0], each => long.Parse(each[1], CultureInfo.InvariantCulture));
        Assert.All(own, file => Assert.Contains(file.Value, sizes[file.Key]));
        Assert.All(sizes, file => Assert.True(file.First() > 100, file.Key));
        Assert.All(["blazor.web", "MudBlazor.min", "plotly-basic"],
            name => Assert.Contains(sizes, file => file.Key.Contains(name)));
    }
}
