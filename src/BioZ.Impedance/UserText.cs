namespace BioZ.Impedance;

/// <summary>The limits on what people type. Text within them is stored exactly as typed.</summary>
public static class UserText
{
    public const int MaxNameLength = 100;
    public const int MaxLineLength = 500;
    public const int MaxNoteLength = 20_000;

    /// <summary>The text without surrounding space, which may be empty.</summary>
    /// <param name="what">Starts the error's sentence: "The note".</param>
    public static string Optional(string? text, string what, int maxLength)
    {
        var trimmed = text?.Trim() ?? "";
        if (trimmed.Length > maxLength)
        {
            throw new InvalidRequestException($"{what} has {trimmed.Length} characters. Shorten it to {maxLength}.");
        }

        return trimmed.Any(letter => char.IsControl(letter) && letter is not ('\n' or '\r' or '\t'))
            ? throw new InvalidRequestException($"{what} holds a control character. Remove it.")
            : trimmed;
    }

    public static string Required(string? text, string what, int maxLength) =>
        Optional(text, what, maxLength) is { Length: > 0 } given
            ? given
            : throw new InvalidRequestException($"{what} is empty. Fill it in.");
}
