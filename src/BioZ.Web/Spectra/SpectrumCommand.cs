using System.CommandLine;

namespace BioZ.Web.Spectra;

internal static class SpectrumCommand
{
    public static Command Create() => new("spectrum");
}
