using BioZ.Impedance;
using BioZ.Storage.Accounts;

namespace BioZ.Storage.Tests.Accounts;

public sealed class UserAccountsTests : AccountsFolder
{
    [Fact]
    public void The_first_admin_is_made_once_and_a_passwordless_admin_does_not_count()
    {
        Users.EnsurePasswordless(Admin, "demo", Roles.Admin);
        Assert.Throws<InvalidRequestException>(() => Users.CreateFirstAdmin("ann", "too short"));
        Assert.True(Users.NeedsFirstAdmin());

        Users.CreateFirstAdmin("ann", "a few good words");

        Assert.False(Users.NeedsFirstAdmin());
        Assert.Throws<ForbiddenException>(() => Users.CreateFirstAdmin("eve", "a few more words"));
    }

    [Fact]
    public void The_last_admin_cannot_be_removed_and_a_refusal_stores_nothing()
    {
        Users.EnsurePasswordless(Admin, "ann", Roles.Admin);
        Users.EnsurePasswordless(Admin, "bob", Roles.Admin);
        Users.Disable(Admin, "bob");

        Assert.Contains("last admin", Assert.Throws<InvalidRequestException>(() => Users.Disable(Admin, "ann")).Message);
        Assert.Throws<InvalidRequestException>(() => Users.SetRoles(Admin, "ann", Roles.Operator));

        Assert.Equal(new UserSummary("ann", Roles.Admin, false, null), Users.List(Admin)[0]);
        Assert.Equal(["user.create", "user.create", "user.disable"], Entries().Select(entry => entry.Action));
    }

    [Fact]
    public void Every_operation_needs_the_admin_role()
    {
        Users.EnsurePasswordless(Admin, "ann", Roles.Reviewer);
        var other = new Actor("ann", Roles.Operator | Roles.Reviewer);
        Action[] operations =
        [
            () => Users.List(other), () => Users.Create(other, "x", Roles.Admin),
            () => Users.EnsurePasswordless(other, "x", Roles.Admin),
            () => Users.SetRoles(other, "ann", Roles.Admin), () => Users.Disable(other, "ann"), () => Users.Enable(other, "ann"),
            () => Users.Unlock(other, "ann"), () => Users.ResetPassword(other, "ann"),
            () => Tokens.Create(other, "x", Roles.Reviewer), () => Tokens.List(other), () => Tokens.Revoke(other, 1),
        ];

        Assert.All(operations, operation => Assert.Throws<ForbiddenException>(operation));
        Assert.Single(Entries());
    }

    [Theory]
    [InlineData(" ", Roles.Admin)]
    [InlineData("(system)", Roles.Admin)]
    [InlineData("two\nlines", Roles.Admin)]
    [InlineData("ZOË O'NEIL ", Roles.Admin)]
    [InlineData("bob", Roles.None)]
    [InlineData("bob", (Roles)9)]
    public void A_bad_or_taken_name_or_role_is_refused(string name, Roles roles)
    {
        Users.EnsurePasswordless(Admin, "Zoë O'Neil", Roles.Reviewer);

        Assert.Throws<InvalidRequestException>(() => Users.Create(Admin, name, roles));
    }
}
