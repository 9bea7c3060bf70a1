using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace BioZ.Storage.Sessions.Annotations;

/// <summary>What an annotation says about a session.</summary>
public enum AnnotationKind
{
    /// <summary>How it is to be analysed. The key names the measure.</summary>
    Settings,

    /// <summary>A named stretch of its time.</summary>
    Phase,

    Formula,

    /// <summary>A person's correction of what an analysis found.</summary>
    Correction,
}

/// <summary>
/// One revision of something that was added to a session. It is never changed; a later revision takes its place.
/// </summary>
/// <param name="Revision">Counts from 1 for each kind and key.</param>
/// <param name="Json">The value. It is <c>null</c>, as JSON, where this revision withdraws the one before.</param>
public sealed record SessionAnnotation(
    AnnotationKind Kind, string Key, int Revision, string Author, DateTime TimeUtc, string Json)
{
    internal const int MaxKeyLength = 200;
    internal const int MaxJsonLength = 65_536;
    internal const int MaxPerSession = 100_000;

    /// <summary>Null if it was withdrawn.</summary>
    /// <exception cref="InvalidDataException">The stored value is not of that type.</exception>
    public T? Read<T>()
        where T : class => Json == "null" ? null : StoredJson.Read<T>(Json);
}

/// <summary>An annotation's row in <c>bioz.db</c>.</summary>
internal sealed record AnnotationRow(
    string SessionId, AnnotationKind Kind, string Key, int Revision, string Author, DateTime TimeUtc, string Json)
{
    public static AnnotationRow Of(string sessionId, SessionAnnotation each) =>
        new(sessionId, each.Kind, each.Key, each.Revision, each.Author, each.TimeUtc, each.Json);

    public SessionAnnotation ToAnnotation() => new(Kind, Key, Revision, Author, TimeUtc, Json);

    internal sealed class Mapping : IEntityTypeConfiguration<AnnotationRow>
    {
        public void Configure(EntityTypeBuilder<AnnotationRow> builder)
        {
            builder.ToTable("SessionAnnotations").HasKey(row => new { row.SessionId, row.Kind, row.Key, row.Revision });
            builder.Property(row => row.Kind).HasConversion<string>();
            builder.HasOne<SessionRecord>().WithMany().HasForeignKey(row => row.SessionId);
        }
    }
}
