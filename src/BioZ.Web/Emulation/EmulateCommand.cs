using System.CommandLine;

namespace BioZ.Web.Emulation;

internal static class EmulateCommand
{
    public static Command Create() => new("emulate");
}
