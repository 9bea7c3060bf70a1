namespace BioZ.Web.Hosting;

/// <summary>
/// Marks a route that can switch current on. <see cref="RequestKeys"/> refuses its unknown and repeated keys, since a
/// misspelling there changes the dose, and puts each of its refusals into the audit log.
/// </summary>
/// <param name="Doing">Completes "Could not", as in "start a run".</param>
internal sealed record SwitchesCurrentOn(string Doing)
{
    /// <summary>
    /// Given the body, or null if it cannot be read, and the path of an unknown key in it, says whether that key may be ignored.
    /// </summary>
    public Func<object?, string, bool> Tolerates { get; init; } = (_, _) => false;
}
