using BioZ.Impedance;
using BioZ.Storage.Accounts;

namespace BioZ.Storage.Tests.Accounts;

[Quick]
public sealed class AccessListTests : AccountsFolder
{
    [Fact]
    public async Task A_token_is_stored_hashed_and_works_until_revoked()
    {
        var (token, secret) = Tokens.Create(Admin, "nightly", Roles.Reviewer);
        var credential = ApiTokens.CredentialOf(secret);
        await Access.RefreshAsync();
        var lost = Access.Lost(credential);
        Assert.Equal(new Actor("(token 1: nightly)", Roles.Reviewer), Access.Find(credential));
        Assert.False(lost.IsCancellationRequested);
        Assert.DoesNotContain(secret, StoredText());

        Tokens.Revoke(Admin, token.Id);
        await Access.RefreshAsync();

        Assert.Null(Access.Find(credential));
        Assert.True(lost.IsCancellationRequested);
        Assert.Throws<InvalidRequestException>(() => Tokens.Revoke(Admin, token.Id));
        Assert.Throws<NotFoundException>(() => Tokens.Revoke(Admin, 2));
        Assert.Equal(["token.create", "token.revoke"], Entries().Select(entry => entry.Action));
    }

    [Fact]
    public async Task New_roles_keep_a_sign_in_and_disabling_ends_it_for_good()
    {
        Users.EnsurePasswordless(Admin, "ann", Roles.Operator);
        var credential = SignIns.WithoutPassword("ann", "127.0.0.1");
        await Access.RefreshAsync();
        var lost = Access.Lost(credential);

        Users.SetRoles(Admin, "ann", Roles.Reviewer);
        await Access.RefreshAsync();
        Assert.Equal((Roles.Reviewer, false), (Access.Find(credential)?.Roles, lost.IsCancellationRequested));

        Users.Disable(Admin, "ann");
        Assert.Throws<ForbiddenException>(() => SignIns.WithoutPassword("ann", "127.0.0.1"));
        Users.Enable(Admin, "ann");
        await Access.RefreshAsync();
        Assert.Equal((null, true), (Access.Find(credential), lost.IsCancellationRequested));
    }

    [Theory]
    [InlineData("ALTER TABLE ApiTokens RENAME TO Gone")]
    [InlineData("UPDATE ApiTokens SET CreatedUtc = 'damaged'")]
    public async Task The_last_good_list_stays_while_the_database_cannot_be_read(string damage)
    {
        var credential = ApiTokens.CredentialOf(Tokens.Create(Admin, null, Roles.Operator).Secret);
        await Access.RefreshAsync();

        Sql(damage).Dispose();
        await Access.RefreshAsync();

        Assert.Equal(Roles.Operator, Access.Find(credential)?.Roles);
    }
}
