using System.Text.RegularExpressions;

namespace BioZ.Impedance.Fitting;

/// <summary>Reads circuits as impedance.py writes them: <c>-</c> joins in series, <c>p(a,b)</c> in parallel.</summary>
internal sealed partial class CircuitParser(string text)
{
    public const int MaxLength = 500;
    public const int MaxNesting = 10;
    public const int MaxParameters = 32;

    private readonly List<CircuitElement> _elements = [];
    private int _at;

    public static CircuitModel Parse(string text) => text.Length <= MaxLength
        ? new CircuitParser(text).Circuit()
        : throw new FormatException($"The circuit is longer than the limit of {MaxLength} characters: write a smaller one.");

    private CircuitModel Circuit()
    {
        var root = Series(depth: 0);
        return _at == text.Length
            ? new CircuitModel(string.Concat(text.Where(letter => !char.IsWhiteSpace(letter))), root, _elements)
            : throw Problem("expected '-' or the end; join elements like R0-p(R1,C1)");
    }

    private CircuitNode Series(int depth)
    {
        var parts = new List<CircuitNode>();
        do
        {
            parts.Add(Part(depth));
        }
        while (Take("-") || Take("–") || Take("−"));
        return parts.Count == 1 ? parts[0] : new CircuitGroup(IsParallel: false, [.. parts]);
    }

    private CircuitNode Part(int depth)
    {
        if (!Take("p"))
        {
            return Element();
        }

        if (!Take("(") || depth == MaxNesting)
        {
            throw Problem(depth == MaxNesting
                ? $"nesting is limited to {MaxNesting} levels; write a flatter circuit"
                : "expected '(' after p");
        }

        var branches = new List<CircuitNode>();
        do
        {
            branches.Add(Series(depth + 1));
        }
        while (Take(","));
        return branches.Count > 1 && Take(")")
            ? new CircuitGroup(IsParallel: true, [.. branches])
            : throw Problem(
                $"expected {(branches.Count > 1 ? "')'" : "',' and a second branch")}; write a parallel group like p(R1,C1)");
    }

    private CircuitElement Element()
    {
        var name = ElementName().Match(text, _at);
        var type = ElementType.All.FirstOrDefault(
            type => type.Symbol.Equals(name.Groups["symbol"].Value, StringComparison.OrdinalIgnoreCase));
        if (type is null)
        {
            var models = _at == 0 ? $", or a model ({string.Join(", ", ImpedanceModel.Named.Select(model => model.Name))})" : "";
            throw Problem($"expected an element ({string.Join(", ", ElementType.All.Select(each => each.Symbol))}) with its "
                + $"number, like R1{models}");
        }

        var element = new CircuitElement(name.Value, type, _elements.Count == 0 ? 0 : _elements[^1].End);
        if (_elements.Any(other => other.Name.Equals(element.Name, StringComparison.OrdinalIgnoreCase)))
        {
            throw Problem($"{element.Name} is used twice; give each element its own number");
        }

        _elements.Add(element.End <= MaxParameters
            ? element
            : throw Problem($"a circuit is limited to {MaxParameters} parameters; write a smaller one"));
        _at += name.Length;
        return element;
    }

    private bool Take(string token)
    {
        _at = text.Length - text.AsSpan(_at).TrimStart().Length;
        var found = text.AsSpan(_at).StartsWith(token, StringComparison.OrdinalIgnoreCase);
        _at += found ? token.Length : 0;
        return found;
    }

    private FormatException Problem(string causeAndCure) =>
        new($"The model cannot be read at character {_at + 1}: {causeAndCure}.");

    [GeneratedRegex(@"\G(?<symbol>[A-Za-z]+)([0-9]+|_[A-Za-z0-9]+)?")]
    private static partial Regex ElementName();
}
