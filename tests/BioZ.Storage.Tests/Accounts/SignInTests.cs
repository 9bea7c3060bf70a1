using BioZ.Impedance;
using BioZ.Storage.Accounts;

namespace BioZ.Storage.Tests.Accounts;

public sealed class SignInTests : AccountsFolder
{
    private const string NewPassword = "a few good words";
    private static readonly Actor Ann = new("ann", Roles.Operator);
    private readonly string _password;

    public SignInTests() => _password = Users.Create(Admin, Ann.Name, Ann.Roles);

    [Fact]
    public async Task Five_wrong_passwords_side_by_side_lock_for_fifteen_minutes_and_leave_open_pages_alone()
    {
        var open = SignIn("ANN", _password)!;
        Parallel.For(0, 5, _ => Assert.Null(SignIn("ann", "wrong")));

        Time.Advance(TimeSpan.FromMinutes(14.9));
        Assert.Null(SignIn("ann", _password));
        await Access.RefreshAsync();
        Assert.Equal(Ann, Access.Find(open));

        Time.Advance(TimeSpan.FromMinutes(0.2));
        Assert.NotNull(SignIn("ann", _password));
        Assert.Equal(6, Entries(new(Action: "account.sign-in-refused", Subject: "ann")).Count);
    }

    [Fact]
    public async Task A_new_password_ends_the_other_sign_ins_and_a_reset_ends_all()
    {
        var (here, elsewhere) = (SignIn("ann", _password)!, SignIn("ann", _password)!);
        Assert.Throws<InvalidRequestException>(() => SignIns.ChangePassword(Ann, here, "wrong", NewPassword));

        SignIns.ChangePassword(Ann, here, _password, NewPassword);
        await Access.RefreshAsync();
        Assert.Equal((Ann, null), (Access.Find(here), Access.Find(elsewhere)));
        Assert.Null(SignIn("ann", _password));
        Assert.NotNull(SignIn("ann", NewPassword));

        var reset = Users.ResetPassword(Admin, "ann");
        await Access.RefreshAsync();
        Assert.Null(Access.Find(here));
        Assert.NotNull(SignIn("ann", reset));
    }

    [Fact]
    public void A_password_is_never_stored_even_when_typed_as_the_name()
    {
        Assert.Null(SignIn(_password, _password));

        Assert.Contains("no such user", StoredText());
        Assert.DoesNotContain(_password, StoredText());
    }

    [Fact]
    public void Neither_way_of_signing_in_opens_the_other_kind_of_account()
    {
        Users.EnsurePasswordless(Admin, "demo", Roles.Admin);

        Assert.Null(SignIn("demo", ""));
        Assert.Throws<ForbiddenException>(() => SignIns.WithoutPassword("ann", "127.0.0.1"));
    }
}
