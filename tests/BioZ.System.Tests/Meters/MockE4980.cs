using System.Collections.Concurrent;
using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;

namespace BioZ.SystemTests.Meters;

/// <summary>An E4980A's commands, with a parser of its own. It begins as another user left it.</summary>
internal sealed partial class MockE4980
{
    private const string NoValue = "+9.90000E+37,+9.90000E+37";

    private readonly List<(Regex Header, Func<string[], string?> Run)> _commands = [];
    private readonly Dictionary<string, string> _settings = [];
    private readonly Queue<string> _errors = [];
    private string _reading = $"{NoValue},-1";

    public MockE4980(string identity, string options, double maxHz)
    {
        Add("*IDN?", _ => identity);
        Add("*OPT?", _ => options);
        Do("*CLS", 0, _ => _errors.Clear());
        Add(":SYSTem:ERRor[:NEXT]?", _ => _errors.TryDequeue(out var error) ? error : "+0,\"No error\"");
        Choice(":FUNCtion:IMPedance[:TYPE]", "CPD", "RX", "ZTD");
        Choice(":FUNCtion:DEV1:MODE", "PERCent", "ABSolute", "OFF");
        Choice(":FUNCtion:DEV2:MODE", "PERCent", "ABSolute", "OFF");
        Choice(":TRIGger:SOURce", "INTernal", "HOLD", "EXTernal", "BUS");
        Choice(":DISPlay:PAGE", "LIST", "MEASurement");
        Choice(":FORMat[:DATA]", "REAL", "ASCii");
        Array.ForEach(
            [":INITiate:CONTinuous", ":FORMat:ASCii:LONG", ":FUNCtion:IMPedance:RANGe:AUTO"], name => Switch(name, false));
        Array.ForEach([":BIAS:STATe", ":AMPLitude:ALC", ":CORRection:OPEN:STATe"], name => Switch(name, true));
        Array.ForEach([":CORRection:SHORt:STATe", ":CORRection:LOAD:STATe"], name => Switch(name, false));
        Add(":CORRection:LENGth?", _ => "+1");
        Do(":TRIGger:TDELay", 1, values => Number(values[0], 0, 999));
        Do(":TRIGger:DELay", 1, values => Number(values[0], 0, 999));
        Do(":APERture", 2, values => Aperture = $"{Word(values[0], "SHORt", "MEDium", "LONG")},{Number(values[1], 1, 256)}");
        Do(":BIAS:VOLTage[:LEVel]", 1, values => BiasV = Number(values[0], 0, 2));
        Add(":BIAS:VOLTage[:LEVel]?", _ => Text(BiasV));
        Do(":VOLTage[:LEVel]", 1, values => (Level, IsCurrent) = (Number(values[0], 0, 2), false));
        Do(":CURRent[:LEVel]", 1, values => (Level, IsCurrent) = (Number(values[0], 0, 0.02), true));
        Add(":VOLTage[:LEVel]?", _ => IsCurrent ? throw Error(-221, "Settings conflict") : Text(Level));
        Add(":CURRent[:LEVel]?", _ => IsCurrent ? Text(Level) : throw Error(-221, "Settings conflict"));
        Do(":FREQuency[:CW]", 1, values => FrequencyHz = Number($"{Number(values[0], 20, maxHz):E3}", 20, maxHz));
        Add(":FREQuency[:CW]?", _ => Text(FrequencyHz));
        Do(":ABORt", 0, _ => _reading = $"{NoValue},-1");
        Do(":TRIGger[:IMMediate]", 0, _ => _reading = Measure());
        Add(":FETCh[:IMPedance][:FORMatted]?", _ => _reading);
    }

    public ConcurrentQueue<string> Messages { get; } = [];
    public ConcurrentQueue<string> Refusals { get; } = [];
    public double Level { get; private set; } = 1;
    public bool IsCurrent { get; private set; }
    public double BiasV { get; private set; } = 1.5;
    public double FrequencyHz { get; private set; } = 1000;
    public string Aperture { get; private set; } = "MED,1";
    public bool IsZero => Level == 0 && BiasV == 0 && _settings[":BIAS:STATe"] == "0";

    /// <summary>The status field at a frequency.</summary>
    public Func<double, int> Status { get; set; } = _ => 0;

    /// <summary>A Cole sample: 900 Ω to 300 Ω, 20 kHz, alpha 0.8.</summary>
    public static Complex TrueOhms(double hertz) => 300 + (600 / (1 + Complex.Pow(new Complex(0, hertz / 20e3), 0.8)));

    /// <summary>The reply, or null. An error ends the message, as a command error does.</summary>
    public string? Receive(string message)
    {
        lock (_commands)
        {
            Messages.Enqueue(message);
            List<string> replies = [];
            try
            {
                foreach (var unit in message.Split(';').Select(unit => unit.Split(' ', 2)))
                {
                    var run = _commands.Find(each => each.Header.IsMatch(unit[0])).Run ?? throw Error(-113, "Undefined header");
                    replies.AddRange(run(unit is [_, var values] ? values.Split(',') : []) is { } reply ? [reply] : []);
                }
            }
            catch (FormatException error)
            {
                _errors.Enqueue(error.Message);
                Refusals.Enqueue($"{message}: {error.Message}");
                replies.AddRange(message.EndsWith(":SYST:ERR?", StringComparison.Ordinal) ? [_errors.Dequeue()] : []);
            }

            return replies.Count > 0 ? string.Join(';', replies) : null;
        }
    }

    private static FormatException Error(int code, string text) => new($"{code},\"{text}\"");

    /// <summary>A keyword is its capitals or all of it, and a node in brackets may be left out.</summary>
    private static Regex Pattern(string name) => new(
        $"^{Keyword().Replace(Regex.Escape(name).Replace(@"\[", "(").Replace("]", ")?"), "$1($2)?")}$", RegexOptions.IgnoreCase);

    private static string Word(string given, params string[] choices) => string.Concat(
        (choices.FirstOrDefault(choice => Pattern(choice).IsMatch(given)) ?? throw Error(-224, "Illegal parameter value"))
        .Where(letter => !char.IsLower(letter)));

    private static double Number(string given, double least, double most) =>
        !double.TryParse(given, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? throw Error(-104, "Data type")
        : value >= least && value <= most ? value : throw Error(-222, "Data out of range");

    [GeneratedRegex("([A-Z]+)([a-z]+)")]
    private static partial Regex Keyword();

    private string Text(double value) => value.ToString(
        _settings[":FORMat:ASCii:LONG"] == "1" ? "+0.000000000E+00;-0.000000000E+00" : "+0.00000E+00;-0.00000E+00",
        CultureInfo.InvariantCulture);

    private void Add(string name, Func<string[], string?> run) => _commands.Add((Pattern(name), run));

    private void Do(string name, int count, Action<string[]> run) => Add(name, values =>
    {
        run(values.Length == count ? values : throw Error(values.Length < count ? -109 : -108, "Wrong number of parameters"));
        return null;
    });

    private void Setting(string name, string first, Func<string, string> parse)
    {
        _settings[name] = first;
        Do(name, 1, values => _settings[name] = parse(values[0]));
        Add(name + "?", _ => _settings[name]);
    }

    private void Choice(string name, params string[] choices) =>
        Setting(name, Word(choices[0], choices), given => Word(given, choices));

    private void Switch(string name, bool isOn) =>
        Setting(name, isOn ? "1" : "0", given => Word(given, "ON", "OFF", "1", "0") is "ON" or "1" ? "1" : "0");

    private string Measure()
    {
        if ((_settings[":INITiate:CONTinuous"], _settings[":TRIGger:SOURce"]) is not ("1", "BUS"))
        {
            throw Error(-211, "Trigger ignored");
        }

        // Any other setting gives numbers that are not resistance and reactance.
        string[] shaping =
            [":FUNCtion:IMPedance[:TYPE]", ":FUNCtion:DEV1:MODE", ":FUNCtion:DEV2:MODE", ":DISPlay:PAGE", ":FORMat[:DATA]"];
        var isOhms = shaping.Select(name => _settings[name]).SequenceEqual(["RX", "OFF", "OFF", "MEAS", "ASC"]);
        var (ohms, status) = (isOhms ? TrueOhms(FrequencyHz) : new Complex(1e-9, 0.1), Level == 0 ? 1 : Status(FrequencyHz));
        return $"{(status is 1 or -1 ? NoValue : $"{Text(ohms.Real)},{Text(ohms.Imaginary)}")},{status:+0;-0}";
    }
}
