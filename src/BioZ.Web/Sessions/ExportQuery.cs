using System.ComponentModel;
using BioZ.Exchange.Exports;
using Microsoft.AspNetCore.Mvc;

namespace BioZ.Web.Sessions;

/// <summary>An <see cref="ExportScope"/> as a route takes it.</summary>
internal sealed record ExportQuery(
    [FromQuery(Name = "fromS")][property: Description("Seconds into the session at which to start.")] double? FromS = null,
    [FromQuery(Name = "toS")][property: Description("Seconds into the session before which to end.")] double? ToS = null,
    [FromQuery(Name = "rateHz")][property: Description("Average down to this many rows a second.")] double? RateHz = null,
    [FromQuery(Name = "cole")][property: Description("Add the Cole parameters of every row.")] bool Cole = false,
    [FromQuery(Name = "module")][property: Description("Only the module with this serial number.")] string? Module = null)
{
    public ExportScope ToScope() => new(FromS, ToS, RateHz, Cole, Module);
}
