using System.Globalization;
using System.Text.RegularExpressions;

namespace BioZ.Lxi.Serving;

/// <summary>
/// The commands that a device understands, named as manuals name them: <c>SOURce&lt;n&gt;:TONE</c>, <c>OUTPut[:STATe]?</c>.
/// Those of IEEE 488.2 and SCPI that concern status and errors are there from the start.
/// </summary>
public sealed partial class ScpiCommandSet
{
    private readonly Dictionary<string, Entry> _bySpelling = new(StringComparer.OrdinalIgnoreCase);

    public ScpiCommandSet(DeviceIdentity identity)
    {
        Query("*IDN?", _ => identity.ToString());
        StatusRegisters.AddCommands(this);
    }

    /// <param name="arguments">How many it needs.</param>
    /// <param name="optional">How many more it takes.</param>
    public void Command(string name, int arguments, Action<ScpiCall> run, int optional = 0) =>
        Add(name, new Entry(arguments, optional, call =>
        {
            run(call);
            return null;
        }));

    public void Query(string name, Func<ScpiCall, string> answer) => Add(name, new Entry(0, 0, answer));

    /// <summary>Runs one command and gives its reply, if it is a query.</summary>
    internal string? Run(ScpiSession session, string header, IReadOnlyList<string> arguments)
    {
        var digits = Suffix().Match(header);
        if (!_bySpelling.TryGetValue(digits.Success ? Suffix().Replace(header, "<n>") : header, out var entry))
        {
            throw new ScpiErrorException(ScpiError.UndefinedHeader);
        }

        if (arguments.Count < entry.Arguments || arguments.Count - entry.Arguments > entry.Optional)
        {
            throw new ScpiErrorException(
                arguments.Count < entry.Arguments ? ScpiError.MissingParameter : ScpiError.ParameterNotAllowed);
        }

        return entry.Run(
            new ScpiCall(session, digits.Success ? int.Parse(digits.Value, CultureInfo.InvariantCulture) : 1, arguments));
    }

    private void Add(string name, Entry entry)
    {
        IEnumerable<string> spellings = [""];
        foreach (var node in Node().Matches(name).Select(match => match.Groups))
        {
            var (brief, rest) = (node["short"].Value, node["rest"].Value);
            string[] forms = [brief, brief + rest, brief + node["suffix"].Value, brief + rest + node["suffix"].Value];
            var choices = node["optional"].Success ? forms.Append("").Distinct() : forms.Distinct();
            spellings = spellings.SelectMany(_ => choices, string.Concat);
        }

        foreach (var spelling in spellings)
        {
            _bySpelling.Add(name.EndsWith('?') ? spelling + "?" : spelling, entry);
        }
    }

    [GeneratedRegex(@"(?<optional>\[)?(?<short>[:*]?[A-Z]+)(?<rest>[a-z]*)(?<suffix><n>)?")]
    private static partial Regex Node();

    [GeneratedRegex("[0-9]{1,6}")]
    private static partial Regex Suffix();

    private sealed record Entry(int Arguments, int Optional, Func<ScpiCall, string?> Run);
}
