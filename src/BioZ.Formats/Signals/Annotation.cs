namespace BioZ.Formats.Signals;

/// <summary>A label that came with a recording.</summary>
/// <param name="TimeS">From the start of the file.</param>
/// <param name="Label">EDF's text, or WFDB's symbol such as <c>N</c>.</param>
/// <param name="Note">WFDB's auxiliary text, such as the name of a rhythm.</param>
/// <param name="IsBeat">Whether the label marks a heartbeat.</param>
/// <param name="Annotator">The ending of the WFDB annotation file, such as <c>atr</c>.</param>
public sealed record Annotation(
    double TimeS, double DurationS, string Label, string Note = "", bool IsBeat = false, string Annotator = "");
