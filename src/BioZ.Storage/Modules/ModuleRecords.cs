using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace BioZ.Storage.Modules;

/// <summary>What people call a module. It follows the module's identity, whatever its address.</summary>
public sealed record ModuleLabel(string ModuleKey, string Name, string Site)
{
    internal sealed class Mapping : IEntityTypeConfiguration<ModuleLabel>
    {
        public void Configure(EntityTypeBuilder<ModuleLabel> builder) =>
            builder.ToTable("ModuleLabels").HasKey(label => label.ModuleKey);
    }
}

/// <summary>An address that an operator typed, which the server tries again at every start.</summary>
public sealed record TypedAddress(string Address)
{
    internal sealed class Mapping : IEntityTypeConfiguration<TypedAddress>
    {
        public void Configure(EntityTypeBuilder<TypedAddress> builder) =>
            builder.ToTable("TypedAddresses").HasKey(typed => typed.Address);
    }
}
