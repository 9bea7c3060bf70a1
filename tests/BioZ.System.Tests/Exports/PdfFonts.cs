using BioZ.Exchange.Reports.Pdf;

namespace BioZ.SystemTests.Exports;

internal static class PdfFonts
{
    /// <summary>Skips a test that makes a PDF on a machine without a font for it.</summary>
    public static void Require()
    {
        var isFound = true;
        try
        {
            ReportFonts.Find();
        }
        catch (IOException)
        {
            isFound = false;
        }

        Needs.That(isFound, "a font for PDF reports, such as fonts-liberation");
    }
}
