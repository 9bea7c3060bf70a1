using System.CommandLine;

namespace BioZ.Web.Modules;

internal static class DiscoverCommand
{
    public static Command Create() => new("discover");
}
