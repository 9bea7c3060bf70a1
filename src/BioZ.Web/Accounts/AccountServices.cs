using System.Security.Cryptography;
using System.Text;
using System.Threading.RateLimiting;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Web.Hosting;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.Authorization;

namespace BioZ.Web.Accounts;

/// <summary>Authentication by cookie and by token, and the rule that everything is closed unless opened.</summary>
internal static class AccountServices
{
    public const string SignInRateLimit = "sign-in";
    private const int SignInsPerMinute = 30;

    public static void AddAccounts(this IServiceCollection services, DataFolder folder)
    {
        services.AddSingleton<UserAccounts>().AddSingleton<SignIns>().AddSingleton<ApiTokens>().AddSingleton<AccessList>();
        services.AddSingleton<BrowserSignIn>().AddSingleton<FirstAdminLink>().AddSingleton<SignInLinks>();
        services.AddSingleton<Access>().AddHostedService(provider => provider.GetRequiredService<Access>());
        services.AddHostedService<ControlWatch>();

        // Route handlers take an Actor as a parameter; components get it as a cascading value.
        services.AddHttpContextAccessor().AddTransient(provider =>
            provider.GetRequiredService<Access>().ActorOf(provider.GetRequiredService<IHttpContextAccessor>().HttpContext?.User));
        services.AddScoped<CurrentActor>().AddCascadingValue(provider => provider.GetRequiredService<CurrentActor>().Source);

        // Browsers share cookies between a host's ports, so each data folder names its own.
        var cookieName = $"bioz-{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(folder.Root)), 0, 4)}";
        services.AddAntiforgery(antiforgery =>
        {
            // Not Strict: arriving by a link would then replace the cookie, and void the STOP form of every other tab.
            antiforgery.Cookie.Name = $"{cookieName}-form";
            antiforgery.Cookie.SameSite = SameSiteMode.Lax;
            antiforgery.Cookie.SecurePolicy = CookieSecurePolicy.SameAsRequest;
            antiforgery.SuppressXFrameOptionsHeader = true;
        });
        services.AddAuthentication(BrowserSignIn.Scheme)
            .AddScheme<AuthenticationSchemeOptions, BearerTokenHandler>(BearerTokenHandler.Name, null)
            .AddCookie(BrowserSignIn.Scheme, cookie => Configure(cookie, cookieName));
        services.AddAuthorizationBuilder().SetFallbackPolicy(new AuthorizationPolicyBuilder().RequireAuthenticatedUser().Build());

        // Each attempt costs a slow hash and an audit entry.
        services.AddRateLimiter(limiter =>
        {
            limiter.RejectionStatusCode = StatusCodes.Status429TooManyRequests;
            limiter.AddPolicy(SignInRateLimit, http => HttpMethods.IsPost(http.Request.Method)
                ? RateLimitPartition.GetFixedWindowLimiter(
                    BrowserSignIn.AddressOf(http),
                    _ => new() { PermitLimit = SignInsPerMinute, Window = TimeSpan.FromMinutes(1) })
                : RateLimitPartition.GetNoLimiter("reading"));
        });
    }

    private static void Configure(CookieAuthenticationOptions cookie, string name)
    {
        cookie.Cookie.Name = name;
        cookie.LoginPath = "/account/sign-in";
        cookie.ReturnUrlParameter = "returnUrl";
        cookie.ExpireTimeSpan = TimeSpan.FromHours(12);
        cookie.ForwardDefaultSelector = http =>
            BearerTokenHandler.SecretOf(http.Request) is null ? null : BearerTokenHandler.Name;
        cookie.Events.OnValidatePrincipal = async context =>
        {
            var access = context.HttpContext.RequestServices.GetRequiredService<Access>();
            if (await access.AdmitAsync(Access.CredentialOf(context.Principal), BrowserSignIn.Scheme) is null)
            {
                context.RejectPrincipal();
            }
        };
        cookie.Events.OnRedirectToLogin = context => context.Request.IsForScripts()
            ? context.HttpContext.ChallengeAsync(BearerTokenHandler.Name)
            : Results.Redirect(HttpMethods.IsGet(context.Request.Method) ? context.RedirectUri : cookie.LoginPath)
                .ExecuteAsync(context.HttpContext);
    }
}
