using System.Globalization;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using BioZ.Acquisition.Runs;
using BioZ.Emulator;
using BioZ.Lxi;
using BioZ.Storage.Accounts;
using BioZ.SystemTests.Live;

namespace BioZ.SystemTests.Requests;

public sealed partial class EveryRouteTests
{
    private static readonly int TriesPerRoute = Setting("BIOZ_TRIES", 20);
    private static readonly string[] BrokenBodies = ["", "{", "null", "[]", "{}", "\0"];

    [Fact]
    public async Task No_route_fails_or_speaks_in_the_frameworks_words_whatever_is_missing_null_or_extreme()
    {
        Assert.All(FaultyValues.Texts, text => Assert.Throws<FormatException>(() => DeviceAddress.Parse(text)));
        await using var running =
            await RunningLab.StartAsync(new() { FreeRunningClocks = true, Models = [VirtualModel.M1, VirtualModel.Q4] });
        using var script = running.Dashboard.Client(Roles.Any);
        var caller = await script.GetFromJsonAsync<JsonElement>("/api/v1/me");
        var me = new Actor(caller.GetProperty("name").GetString()!, Roles.Any);
        var (lab, document) = (running.Lab, await script.GetFromJsonAsync<JsonElement>("/openapi/v1.json"));
        var steady = new RunRequest([new("V0001")], [new(50e3, 50e-6)]) { Uncalibrated = true };
        await lab.Experiment.StartAsync(me, steady);
        var session = await (await lab.Experiment.StartRecordingAsync(me, new(), TimeSpan.FromSeconds(0.1))).Completion;
        var random = new Random(Setting("BIOZ_SEED", 1));
        var values = new FaultyValues(document, random, [.. running.Rack.Modules.Select(module => $"{module.Address}")]);

        // Deleting comes last, so that the other routes have a session to work on.
        var routes = document.GetProperty("paths").EnumerateObject()
            .SelectMany(path => path.Value.EnumerateObject(), (path, verb) => (path.Name, Verb: verb.Name, verb.Value))
            .OrderBy(route => route.Verb == "delete").ToList();
        List<string> wrong = [];
        foreach (var (path, verb, operation) in routes)
        {
            var schema = BodySchema(operation);
            var needsRun = path.Contains("/runs/current", StringComparison.Ordinal) || path == "/api/v1/recordings";
            var tries = schema is not null || operation.TryGetProperty("parameters", out _) ? TriesPerRoute : BrokenBodies.Length;
            for (var attempt = 0; attempt < tries; attempt++)
            {
                if (needsRun != lab.Experiment.Run is { EndReason: null } || lab.Calibrator.Progress is not null)
                {
                    lab.Interlock.Stop(me);
                    await (needsRun ? lab.Experiment.StartAsync(me, steady) : lab.Experiment.Run!.Completion);
                }

                var address = Address(path, operation, values, random, session.SessionId);
                var body = attempt < BrokenBodies.Length || schema is null
                    ? BrokenBodies[attempt % BrokenBodies.Length]
                    : values.Body(schema.Value);
                using var request = new HttpRequestMessage(new HttpMethod(verb.ToUpperInvariant()), address);
                request.Content = verb == "get" ? null : new StringContent(body, Encoding.UTF8, "application/json");
                using var answer = await script.SendAsync(request);
                if (await ComplaintAsync(answer) is { } complaint)
                {
                    wrong.Add($"{verb} {Start(address)} {Start(body)}: {(int)answer.StatusCode} {Start(complaint)}");
                }
            }
        }

        Assert.InRange(routes.Count, 50, 500);
        Assert.True(wrong.Count == 0, string.Join('\n', wrong));
    }

    private static int Setting(string variable, int usual) =>
        Environment.GetEnvironmentVariable(variable) is { } text ? int.Parse(text, CultureInfo.InvariantCulture) : usual;

    private static string Start(string text) => text[..Math.Min(text.Length, 300)];

    private static JsonElement? BodySchema(JsonElement operation) =>
        operation.TryGetProperty("requestBody", out var body)
        && body.GetProperty("content").TryGetProperty("application/json", out var json)
            ? json.GetProperty("schema")
            : null;

    private static string Address(string path, JsonElement operation, FaultyValues values, Random random, string sessionId)
    {
        List<string> query = [];
        JsonElement[] parameters = operation.TryGetProperty("parameters", out var all) ? [.. all.EnumerateArray()] : [];
        foreach (var parameter in parameters)
        {
            var (name, value) = (parameter.GetProperty("name").GetString(), values.Parameter(parameter.GetProperty("schema")));
            if (parameter.GetProperty("in").GetString() == "path")
            {
                var real = path.StartsWith("/api/v1/sessions", StringComparison.Ordinal) ? sessionId
                    : name == "module" ? "V0001" : "1";
                path = path.Replace($"{{{name}}}", random.Next(5) == 0 ? value : real, StringComparison.Ordinal);
            }
            else if (random.Next(3) == 0)
            {
                query.Add($"{name}={value}");
            }
        }

        return $"{path}?{string.Join('&', query)}";
    }

    /// <summary>Null for a success, and for a refusal in plain and short sentences.</summary>
    private static async Task<string?> ComplaintAsync(HttpResponseMessage answer)
    {
        if (answer.IsSuccessStatusCode)
        {
            return null;
        }

        var text = await answer.Content.ReadAsStringAsync();
        var detail = text.StartsWith('{') && JsonElement.Parse(text).TryGetProperty("detail", out var field)
            ? field.GetString()
            : null;
        return (int)answer.StatusCode == 500 || detail is not { Length: > 0 and < 1000 } || FrameworkWords().IsMatch(detail)
            ? detail ?? text
            : null;
    }

    [GeneratedRegex(@"System\.|BioZ\.\w|Microsoft|Exception|Failed to|Parameter '|Required parameter|Implicit body|LineNumber"
        + "|Nullable|SQLite Error|input string|could not be converted|Request body|out of range\\.$")]
    private static partial Regex FrameworkWords();
}
