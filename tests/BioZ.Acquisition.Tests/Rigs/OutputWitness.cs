using BioZ.Emulator;

namespace BioZ.Acquisition.Tests.Rigs;

/// <summary>Sees every change of the modules' real outputs, as it happens.</summary>
internal sealed class OutputWitness
{
    private readonly Dictionary<VirtualModule, VirtualOutput> _outputs = [];

    public OutputWitness(IEnumerable<VirtualModule> modules)
    {
        foreach (var module in modules)
        {
            module.OutputChanged += output =>
            {
                lock (_outputs)
                {
                    SwitchOns += output.IsOn && _outputs.GetValueOrDefault(module)?.IsOn != true ? 1 : 0;
                    _outputs[module] = output;
                    Changes++;
                    HighestShare = Math.Max(HighestShare, Truth.ShareOfLimit(_outputs.Values));
                }
            };
        }
    }

    public int Changes { get; private set; }
    public int SwitchOns { get; private set; }
    public double HighestShare { get; private set; }
}
