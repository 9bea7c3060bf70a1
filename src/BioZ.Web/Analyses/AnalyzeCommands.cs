using System.CommandLine;

namespace BioZ.Web.Analyses;

internal static class AnalyzeCommands
{
    public static IEnumerable<Command> Create() => [];
}
