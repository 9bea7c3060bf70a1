using BioZ.Exchange.Spectra;
using BioZ.Web.Layout;
using BioZ.Web.Plots;
using Microsoft.AspNetCore.Components;
using Microsoft.JSInterop;

namespace BioZ.Web.Spectra.Workspace;

/// <summary>A part of the spectrum tool. It changes the workspace, and then has the whole tool redrawn.</summary>
public abstract class WorkspacePart : ActorComponent
{
    [Parameter, EditorRequired]
    public SpectrumWorkspace Workspace { get; set; } = null!;

    [Parameter]
    public EventCallback Changed { get; set; }

    [Inject]
    private IJSRuntime Browser { get; set; } = null!;

    private protected async Task SaveAsync(SavedFile? file)
    {
        if (file is not null)
        {
            await using var script = new ScriptModule("spectra");
            await script.CallAsync(Browser, "save", file.Name, file.Bytes);
        }
    }
}
