using BioZ.Lxi.Serving;

namespace BioZ.Emulator.Control;

/// <summary>Commands that only a virtual module has. They stand for the outside world, so ownership does not apply.</summary>
internal static class SimulationCommands
{
    public static void Add(ScpiCommandSet commands, VirtualModule module, int electrodes, Func<double> temperatureC)
    {
        commands.Command("SIMulate:SURGe", 0, _ => module.Surge());
        commands.Command("SIMulate:LEAD:OFF", 1, call => module.IsLeadOff = call.Switch(0));
        commands.Query("SIMulate:LEAD:OFF?", _ => module.IsLeadOff ? "1" : "0");
        commands.Command("SIMulate:LEAD:BREak", 1, call =>
            module.BrokenLead = call.Is(0, "OFF") ? null : call.Electrode(0, electrodes));
        commands.Query("SIMulate:LEAD:BREak?", _ => module.BrokenLead is { } lead ? ScpiCall.Reply(lead) : "OFF");
        commands.Command("SIMulate:TEMPerature", 1, call =>
            module.HoldTemperature(call.Is(0, "AUTO") ? null : call.Number(0, "CEL", -40, 125)));
        commands.Query("SIMulate:TEMPerature?", _ => ScpiCall.Reply(Math.Round(temperatureC(), 3)));
    }
}
