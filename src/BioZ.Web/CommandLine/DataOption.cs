using System.CommandLine;
using BioZ.Impedance;
using BioZ.Storage;

namespace BioZ.Web.CommandLine;

/// <summary><c>--data</c>, for every command that stores or reads something.</summary>
internal static class DataOption
{
    public static Option<string> Option { get; } = new("--data")
    {
        Description = "The folder that holds everything stored. Default: BIOZ_DATA, or the per-user data folder.",
        HelpName = "DIR",
    };

    // An unset variable in a script gives an empty text, which must not pick some other folder.
    public static string DataRoot(this ParseResult call) =>
        (call.GetValue(Option) ?? Environment.GetEnvironmentVariable("BIOZ_DATA") ?? DataFolder.DefaultRoot) is var root
        && !string.IsNullOrWhiteSpace(root)
            ? root
            : throw new InvalidRequestException("The data folder's name is empty. Name one with --data or BIOZ_DATA.");

    public static DataFolder OpenDataFolder(this ParseResult call) => DataFolder.Open(call.DataRoot());
}
