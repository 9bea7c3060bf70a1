using BioZ.Storage.Accounts;
using Microsoft.AspNetCore.Mvc;

namespace BioZ.Web.Accounts;

/// <summary>The parts of signing in and out that are not pages.</summary>
internal static class AccountRoutes
{
    public static void Map(IEndpointRouteBuilder app, IEndpointRouteBuilder api)
    {
        app.MapGet(SignInLinks.Route, FollowLinkAsync).AllowAnonymous().ExcludeFromDescription();
        app.MapPost("/account/sign-out", SignOutAsync).ExcludeFromDescription();
        api.MapGet("/me", (Actor actor) => new Caller(actor.Name, actor.Roles.Names())).WithSummary("Who the caller is.");
    }

    private static async Task<IResult> FollowLinkAsync(
        HttpContext http, SignInLinks links, BrowserSignIn browser, string? key, string? returnUrl)
    {
        if (links.UserOf(key) is not { } name)
        {
            return Results.LocalRedirect("/account/sign-in?staleLink=true");
        }

        await browser.WithoutPasswordAsync(http, name);
        return Results.LocalRedirect(BrowserSignIn.Local(returnUrl));
    }

    // Binding a form field is what makes the framework demand the anti-forgery token.
    private static async Task<IResult> SignOutAsync(HttpContext http, BrowserSignIn browser, [FromForm] string? returnUrl)
    {
        await browser.SignOutAsync(http);
        return Results.LocalRedirect(BrowserSignIn.Local(returnUrl ?? "/account/sign-in"));
    }

    internal sealed record Caller(string Name, IReadOnlyList<string> Roles);
}
