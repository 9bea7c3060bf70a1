using System.CommandLine;
using BioZ.Storage.Sessions;

namespace BioZ.Web.CommandLine;

/// <summary><c>--subject</c> and <c>--note</c>, for the commands that make a session.</summary>
internal static class NoteOptions
{
    public static Option<string> Subject { get; } =
        new("--subject") { Description = "The subject's code, never a name.", HelpName = "CODE" };

    public static Option<string> Note { get; } = new("--note") { Description = "Stored with the session.", HelpName = "TEXT" };

    public static SessionNotes Notes(this ParseResult call) =>
        new SessionNotes(call.GetValue(Subject) ?? "", Notes: call.GetValue(Note) ?? "").Checked();
}
