using System.CommandLine;
using BioZ.Impedance;
using BioZ.Storage.Protocols;

namespace BioZ.Web.Setup;

/// <summary><c>--protocol FILE</c>, which takes the place of <c>--tone</c>.</summary>
internal static class ProtocolOption
{
    public static Option<string> Option { get; } = new("--protocol")
    {
        Description = "A protocol file from the Set-up page, in place of --tone.",
        HelpName = "FILE",
    };

    /// <summary>Null if tones were given instead.</summary>
    public static async Task<Protocol?> ReadProtocolAsync(this ParseResult call, Option<string[]> tones)
    {
        var (path, hasTones) = (call.GetValue(Option), call.GetValue(tones) is [_, ..]);
        if (hasTones == (path is not null))
        {
            throw new InvalidRequestException("Give either --tone or --protocol.");
        }

        if (path is null)
        {
            return null;
        }

        try
        {
            await using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            return await ProtocolFile.ReadAsync(file);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidDataException(
                $"The protocol '{path}' cannot be read. Check its name, folder and permissions.", failure);
        }
    }
}
