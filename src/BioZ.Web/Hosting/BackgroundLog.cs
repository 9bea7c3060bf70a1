using BioZ.Acquisition;
using BioZ.Instruments;

namespace BioZ.Web.Hosting;

/// <summary>Writes the failures of background work to the server's log, with the stack traces that alarms leave out.</summary>
internal static partial class BackgroundLog
{
    public static BackgroundWork Attach(IServiceProvider services)
    {
        var background = services.GetRequiredService<Laboratory>().Background;
        var log = services.GetRequiredService<ILogger<BackgroundWork>>();
        background.Failed += (activity, failure) => LogFailure(log, activity, failure);
        return background;
    }

    [LoggerMessage(LogLevel.Error, "BioZ failed while {Activity}.")]
    private static partial void LogFailure(ILogger log, string activity, Exception failure);
}
