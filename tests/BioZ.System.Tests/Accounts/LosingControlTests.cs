using BioZ.Acquisition;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.SystemTests.Browser;

namespace BioZ.SystemTests.Accounts;

public sealed class LosingControlTests
{
    [Fact]
    public async Task Control_and_requests_for_it_end_with_the_account_the_role_or_the_token()
    {
        await using var dashboard = await TestDashboard.StartAsync();
        var (owner, users, control) = (Actor.CommandLine, dashboard.Get<UserAccounts>(), dashboard.Get<Laboratory>().Control);
        Actor Operator(string name)
        {
            users.EnsurePasswordless(owner, name, Roles.Operator);
            return new Actor(name, Roles.Operator);
        }

        var (ann, bob, cyd) = (Operator("ann"), Operator("bob"), Operator("cyd"));
        Array.ForEach([ann, bob, cyd], control.Request);
        users.SetRoles(owner, "bob", Roles.Reviewer);
        Assert.Throws<Impedance.InvalidRequestException>(() => control.HandOver(ann, "bob"));
        Assert.Equal(["cyd"], control.Status.Requests);

        // Ann's page still believes that she is an operator.
        users.Disable(owner, "ann");
        Assert.Throws<ForbiddenException>(() => control.Request(ann));
        Assert.Null(control.Status.Holder);

        using var script = dashboard.Client(Roles.Operator);
        (await script.PostAsync("/api/v1/control/request", null)).EnsureSuccessStatusCode();
        Assert.Equal("(token 1: test)", control.Status.Holder);
        await BiozProcess.JsonAsync("token", "revoke", "1", "--data", dashboard.DataRoot);
        await Eventually.Holds(() => control.Status.Holder is null);

        control.Request(cyd);
        Assert.Equal(
            [
                "Dropped the request of bob for control, because the account lacks the operator role.",
                "Released the control that ann had, because the account is disabled.",
                "Released the control that (token 1: test) had, because the token is revoked.",
            ],
            dashboard.Get<AuditReader>().Read(owner, new(Actor: "(system)"), 9).Entries.Reverse().Select(entry => entry.Summary));
    }
}
