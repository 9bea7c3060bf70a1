using System.Globalization;
using BioZ.Storage.Accounts;
using Microsoft.AspNetCore.Identity.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Design;
using Microsoft.EntityFrameworkCore.Storage.ValueConversion;

namespace BioZ.Storage;

/// <summary><c>bioz.db</c>. Each feature maps its own tables, beside its record type.</summary>
public sealed class BioZDbContext(DbContextOptions<BioZDbContext> options) : IdentityUserContext<User>(options)
{
    internal static string TimeText(DateTime utc) => utc.ToString("yyyy-MM-ddTHH:mm:ss.fffZ", CultureInfo.InvariantCulture);

    protected override void OnModelCreating(ModelBuilder builder)
    {
        base.OnModelCreating(builder);
        builder.ApplyConfigurationsFromAssembly(typeof(BioZDbContext).Assembly);
    }

    protected override void ConfigureConventions(ModelConfigurationBuilder configurationBuilder) =>
        configurationBuilder.Properties<DateTime>().HaveConversion<UtcText>();

    /// <summary>Times are ISO 8601 in UTC, which sorts as text and reads the same in any tool.</summary>
    private sealed class UtcText() : ValueConverter<DateTime, string>(
        utc => TimeText(utc), text => DateTime.Parse(text, CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal));

    /// <summary>For <c>dotnet ef</c>.</summary>
    internal sealed class DesignTimeFactory : IDesignTimeDbContextFactory<BioZDbContext>
    {
        public BioZDbContext CreateDbContext(string[] args) =>
            new(new DbContextOptionsBuilder<BioZDbContext>().UseSqlite().Options);
    }
}
