using BioZ.Lxi.Modules;
using BioZ.Lxi.Serving;

namespace BioZ.Emulator.Control;

/// <summary>The SCPI commands for a module's identity, output and protection.</summary>
internal static class ModuleCommands
{
    public static void AddSystem(
        ScpiCommandSet commands, OutputStage stage, ModuleDescription description, Func<ClockReading> clock)
    {
        commands.Query("*OPT?", _ => "BIOZ1,VIRTUAL");
        commands.Command("*RST", 0, call => stage.Reset(call.Session));
        commands.Query("SYSTem:DESCription?", _ => ScpiCall.Block(description.ToJson()));
        commands.Query("SYSTem:SETTings?", _ => ScpiCall.Reply(stage.Settings.Counter));
        commands.Query("SYSTem:CLOCk?", _ => clock().ToString());
    }

    public static void AddOutput(ScpiCommandSet commands, OutputStage stage)
    {
        commands.Command("OUTPut[:STATe]", 1, optional: 1, run: call =>
        {
            if (call.Switch(0))
            {
                stage.SwitchOn(call.Session, call.Arguments.Count > 1 ? call.Number(1) : null);
            }
            else
            {
                stage.SwitchOff(call.Session);
            }
        });
        commands.Query("OUTPut[:STATe]?", _ => stage.Settings.IsOutputOn ? "1" : "0");
        commands.Command("OUTPut:PROTection:WDOG", 1, call =>
            stage.Change(call.Session, settings => settings with { WatchdogS = call.Number(0, "S", 0.1, 5) }));
        commands.Query("OUTPut:PROTection:WDOG?", _ => ScpiCall.Reply(stage.Settings.WatchdogS));
        commands.Command("OUTPut:PROTection:WDOG:FEED", 0, call => stage.Feed(call.Session));
        commands.Query("OUTPut:PROTection:TRIPped?", _ => stage.Settings.Trip);
        commands.Command("OUTPut:PROTection:CLEar", 0, call =>
            stage.Change(call.Session, settings => settings with { Trip = ModuleSettings.NoTrip }));
    }
}
