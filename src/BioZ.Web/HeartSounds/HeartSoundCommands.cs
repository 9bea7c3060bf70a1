using System.CommandLine;

namespace BioZ.Web.HeartSounds;

internal static class HeartSoundCommands
{
    public static Command CreateAnalyzeSounds() => SoundsCommand.Create();

    public static Command CreateDenoise() => DenoiseCommand.Create();
}
