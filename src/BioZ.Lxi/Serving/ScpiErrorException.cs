namespace BioZ.Lxi.Serving;

/// <summary>A standard SCPI error. A command throws it, and it goes into the caller's error queue.</summary>
public sealed class ScpiErrorException(ScpiError error) : Exception(Describe(error))
{
    public ScpiError Error => error;

    /// <summary>The error as <c>SYSTem:ERRor?</c> gives it.</summary>
    internal static string Describe(ScpiError error) => FormattableString.Invariant($"{(int)error},\"{Text(error)}\"");

    private static string Text(ScpiError error) => error switch
    {
        ScpiError.None => "No error",
        ScpiError.DataType => "Data type error",
        ScpiError.ParameterNotAllowed => "Parameter not allowed",
        ScpiError.MissingParameter => "Missing parameter",
        ScpiError.UndefinedHeader => "Undefined header",
        ScpiError.HeaderSuffixOutOfRange => "Header suffix out of range",
        ScpiError.InvalidSuffix => "Invalid suffix",
        ScpiError.CommandProtected => "Command protected",
        ScpiError.SettingsConflict => "Settings conflict",
        ScpiError.DataOutOfRange => "Data out of range",
        ScpiError.IllegalParameterValue => "Illegal parameter value",
        ScpiError.QueueOverflow => "Queue overflow",
        ScpiError.InputBufferOverrun => "Input buffer overrun",
        ScpiError.QueryInterrupted => "Query INTERRUPTED",
        ScpiError.QueryUnterminated => "Query UNTERMINATED",
        _ => "Device-specific error",
    };
}
