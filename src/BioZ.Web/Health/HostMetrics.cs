using System.Diagnostics.Metrics;

namespace BioZ.Web.Health;

/// <summary>The host's health for dotnet-counters and OpenTelemetry. Nothing is read until one of them listens.</summary>
internal static class HostMetrics
{
    public const string MeterName = "BioZ";

    public static void Publish(IMeterFactory meters, Func<HostHealth> health)
    {
        var meter = meters.Create(MeterName);
        meter.CreateObservableCounter("bioz.frames", () => health().Frames, "{frame}", "Frames taken from modules.");
        meter.CreateObservableCounter("bioz.frames.lost", () => health().LostFrames, "{frame}", "Frames inside gaps.");
        meter.CreateObservableGauge(
            "bioz.stream.backlog", () => PerModule(module => module.BacklogMs / 1e3), "s", "Samples that wait to be read.");
        meter.CreateObservableGauge(
            "bioz.clock.offset", () => PerModule(module => module.ClockOffsetNs / 1e9), "s", "From the PTP grandmaster.");
        meter.CreateObservableGauge(
            "bioz.recorder.unsaved", () => health().UnsavedMs / 1e3 ?? 0, "s", "The age of the oldest frame not yet on disk.");
        meter.CreateObservableGauge(
            "bioz.audit.waiting", () => health().AuditEntriesWaiting, "{entry}", "Audit entries not yet on disk.");
        meter.CreateObservableGauge("bioz.viewers", () => health().Viewers, "{page}", "Open pages with a live connection.");
        meter.CreateObservableGauge(
            "bioz.host.overloaded", () => health().Overload is null ? 0 : 1, "1", "1 while viewers' updates are shed.");

        IEnumerable<Measurement<double>> PerModule(Func<ModuleHealth, double?> value) =>
            from module in health().Modules
            where value(module) is not null
            select new Measurement<double>(value(module)!.Value, new KeyValuePair<string, object?>("bioz.module", module.Module));
    }
}
