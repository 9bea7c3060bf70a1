using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;
using BioZ.Storage.Sessions.Annotations;

namespace BioZ.Analysis.Measures;

/// <summary>The rules for changing and storing a measure's settings, during a run and afterwards.</summary>
internal static class MeasureSettings
{
    /// <summary>Who may store them with a session.</summary>
    public static Roles Editors => AnnotationStore.RolesFor(AnnotationKind.Settings);

    /// <param name="startedFrom">The revision of the settings that the person saw, or null.</param>
    /// <exception cref="StaleEditException">That is not the revision of the present settings.</exception>
    public static void RequireChangeable(
        this Measure measure, object present, string? startedFrom, object wanted, MeasureInputs inputs)
    {
        Revisions.Require(startedFrom, Revisions.Of(present), "The set-up of the analyses", $"{measure.InWords(present)}.");
        measure.RequireSuitable(wanted, inputs);
    }

    public static SessionAnnotation Store(
        this Measure measure, Actor actor, SessionStore store, string sessionId, object settings, int? basedOnRevision = null) =>
        store.Annotations.Save(
            actor, sessionId, AnnotationKind.Settings, measure.Name, settings,
            $"Stored with session {sessionId}: {measure.InWords(settings)}.", basedOnRevision);
}
