using BioZ.Storage.Sessions;

namespace BioZ.Web.Sessions;

/// <summary>A state that the list of sessions can be narrowed to. To a reader, one that ended early is not complete.</summary>
internal sealed record StateChoice(string Name, SessionState? State, bool? EndedEarly = null)
{
    public static IReadOnlyList<StateChoice> All { get; } =
    [
        new("Recording", SessionState.Recording),
        new("Complete", SessionState.Complete, EndedEarly: false),
        new("Ended early", State: null, EndedEarly: true),
        new("Interrupted", SessionState.Interrupted),
    ];

    public static StateChoice? Named(string? name) =>
        All.FirstOrDefault(choice => choice.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    public static StateChoice? Of(SessionSearch search) =>
        All.FirstOrDefault(choice => choice.State == search.State && choice.EndedEarly == search.EndedEarly);
}
