using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace BioZ.Storage.Accounts;

/// <summary>One browser's sign-in. Its cookie is worth nothing once this row is gone.</summary>
internal sealed class SignIn
{
    public required string Id { get; init; }
    public required string UserId { get; init; }
    public DateTime StartedUtc { get; init; }

    internal sealed class Mapping : IEntityTypeConfiguration<SignIn>
    {
        public void Configure(EntityTypeBuilder<SignIn> builder) =>
            builder.ToTable("SignIns").HasOne<User>().WithMany().HasForeignKey(signIn => signIn.UserId);
    }
}
