namespace BioZ.Tests.Support;

/// <summary>What a test needs from the machine. A missing need skips the test by name; in CI it fails.</summary>
internal static class Needs
{
    public static string RepositoryRoot { get; } = FindRepositoryRoot();

    /// <summary>A file or folder of the public measured data, which is not part of the repository.</summary>
    public static string Data(string relativePath)
    {
        var folder = Environment.GetEnvironmentVariable("BIOZ_TEST_DATA") ?? Path.Combine(RepositoryRoot, "..", "shared", "data");
        var path = Path.GetFullPath(Path.Combine(folder, relativePath));
        That(Path.Exists(path), $"the public data '{relativePath}' (set BIOZ_TEST_DATA)");
        return path;
    }

    /// <summary>The full path of a program on PATH.</summary>
    public static string Program(string name)
    {
        var path = FindProgram(name);
        That(path is not null, $"the program '{name}'");
        return path!;
    }

    public static string? FindProgram(string name) => (Environment.GetEnvironmentVariable("PATH") ?? "")
        .Split(Path.PathSeparator).Append("/usr/sbin").Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists);

    public static void Root() => That(OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess, "root on Linux");

    public static void That(bool present, string what)
    {
        Assert.False(QuickAttribute.IsOnCurrentTest, $"A test that needs {what} cannot be [Quick].");
        Assert.False(!present && Environment.GetEnvironmentVariable("CI") == "true", $"CI needs {what}.");
        Assert.SkipUnless(present, $"Needs {what}.");
    }

    private static string FindRepositoryRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "BioZ.Web.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("Tests run from inside the repository.");
        }

        return folder.FullName;
    }
}
