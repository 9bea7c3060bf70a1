using System.CommandLine;

namespace BioZ.Web.HeartSounds;

internal static class HeartSoundCommands
{
    public static Command CreateAnalyzeSounds() => new("sounds");

    public static Command CreateDenoise() => new("denoise");
}
