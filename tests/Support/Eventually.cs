using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace BioZ.Tests.Support;

/// <summary>Waits for a condition. The limit only ends a failing test; it is no claim about speed.</summary>
internal static class Eventually
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(40);

    public static Task Holds(Func<bool> condition, [CallerArgumentExpression(nameof(condition))] string text = "") =>
        Holds(() => Task.FromResult(condition()), text);

    public static async Task Holds(Func<Task<bool>> condition, [CallerArgumentExpression(nameof(condition))] string text = "")
    {
        var waited = Stopwatch.StartNew();
        while (!await condition())
        {
            Assert.True(waited.Elapsed < Patience, $"Never became true: {text}");
            await Task.Delay(20);
        }
    }
}
