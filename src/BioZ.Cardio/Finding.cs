using System.Diagnostics.CodeAnalysis;

namespace BioZ.Cardio;

/// <summary>An answer, or the reason why there is none.</summary>
public sealed class Finding<T>
    where T : class
{
    private Finding(T? value, string? reason) => (Value, Reason) = (value, reason);

    public T? Value { get; }

    /// <summary>A sentence that names the cause and the cure.</summary>
    public string? Reason { get; }

    [MemberNotNullWhen(true, nameof(Value))]
    [MemberNotNullWhen(false, nameof(Reason))]
    public bool HasValue => Value is not null;

    public static implicit operator Finding<T>(T value) => new(value, null);

    public static implicit operator Finding<T>(NoAnswer none) => new(null, none.Reason);
}

/// <summary>Converts to a <see cref="Finding{T}"/> of any kind.</summary>
public readonly record struct NoAnswer(string Reason);
