using BioZ.Impedance;
using BioZ.Storage;

namespace BioZ.Web.CommandLine;

/// <summary>How a failure reaches the shell: a status and one sentence.</summary>
internal static class ExitStatus
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int WrongCall = 2;
    public const int RefusedForSafety = 3;

    public static int Of(Exception failure) => failure switch
    {
        SafetyRefusalException => RefusedForSafety,
        InvalidRequestException or FormatException or InvalidDataException => WrongCall,
        NotFoundException or FileNotFoundException or DirectoryNotFoundException => WrongCall,
        _ => Failed,
    };

    public static string Sentence(Exception failure) => failure switch
    {
        OperationCanceledException => "Interrupted before the work was done.",
        _ => failure.Message,
    };
}
