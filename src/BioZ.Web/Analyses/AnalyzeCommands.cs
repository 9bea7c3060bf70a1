using System.CommandLine;

namespace BioZ.Web.Analyses;

internal static class AnalyzeCommands
{
    public static IEnumerable<Command> Create() =>
    [
        EcgCommand.Create(),
        VariabilityCommand.Create(),
        BreathingCommand.Create(),
        IcgCommand.Create(),
        TransitCommand.Create(),
        PwvCommand.Create(),
        BrachialAnkleCommand.Create(),
        StiffnessCommand.Create(),
    ];
}
