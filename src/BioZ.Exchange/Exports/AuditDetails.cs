using System.Text.Json;
using BioZ.Storage.Audit;

namespace BioZ.Exchange.Exports;

/// <summary>Reads the exact figures of an audit entry.</summary>
internal static class AuditDetails
{
    /// <summary>Details that were damaged are given as a string, so that the log can still be read.</summary>
    public static JsonElement Of(AuditEntry entry)
    {
        try
        {
            return JsonElement.Parse(entry.Details);
        }
        catch (JsonException)
        {
            return JsonSerializer.SerializeToElement(entry.Details);
        }
    }
}
