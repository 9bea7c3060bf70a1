using BioZ.Acquisition;

namespace BioZ.Web.Hosting;

/// <summary>Registers each part of the laboratory by itself, so that a page or route asks for just what it uses.</summary>
internal static class LaboratoryServices
{
    /// <remarks>The laboratory takes in every <see cref="Instruments.InstrumentDriver"/> that is registered.</remarks>
    public static void AddLaboratory(this IServiceCollection services, AcquisitionOptions acquisition)
    {
        services.AddSingleton(acquisition).AddSingleton<Laboratory>().AddHostedService<AcquisitionWorker>();
        services.AddSingleton(BackgroundLog.Attach);
        services.AddPart(lab => lab.Alarms);
        services.AddPart(lab => lab.BenchMeters);
        services.AddPart(lab => lab.Calibrations);
        services.AddPart(lab => lab.CalibrationsInUse);
        services.AddPart(lab => lab.Calibrator);
        services.AddPart(lab => lab.ContactCheck);
        services.AddPart(lab => lab.Control);
        services.AddPart(lab => lab.Experiment);
        services.AddPart(lab => lab.Interlock);
        services.AddPart(lab => lab.LeadTest);
        services.AddPart(lab => lab.Measures);
        services.AddPart(lab => lab.Modules);
        services.AddPart(lab => lab.Sessions);
        services.AddPart(lab => lab.Setup);
    }

    private static void AddPart<T>(this IServiceCollection services, Func<Laboratory, T> part)
        where T : class => services.AddSingleton(provider => part(provider.GetRequiredService<Laboratory>()));
}
