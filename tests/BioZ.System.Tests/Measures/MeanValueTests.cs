using System.Numerics;
using BioZ.Storage.Sessions;
using BioZ.SystemTests.Exports;
using BioZ.SystemTests.Spectra;
using BioZ.Web.Review;
using static BioZ.SystemTests.Spectra.SpectrumSamples;

namespace BioZ.SystemTests.Measures;

[Quick]
public sealed class MeanValueTests : ExportFolder
{
    /// <summary>The magnitude of the mean would be 400 cos 30° = 346 Ω, and the mean of the angles −10°.</summary>
    [Fact]
    public async Task Review_and_report_agree_on_400_ohms_at_170_degrees_when_the_phase_swings_across_180()
    {
        Id = SpectrumSamples.Record(Store, 1000, row =>
            (_ => Complex.FromPolarCoordinates(400, double.DegreesToRadians(row % 2 == 0 ? 140 : 200)), FrameQuality.None));
        using var reader = Store.Open(Rita, Id);
        var view = ReviewLink.Read(SessionOverview.Read(Rita, Store, Id), "");
        double Mean(TrackQuantity quantity) => StatisticsRow.Read(reader, view with { Quantity = quantity }).First().Values.Mean;

        Assert.Equal(400, Mean(TrackQuantity.Magnitude), 1e-3);
        Assert.Equal(170, Mean(TrackQuantity.Phase), 1e-3);
        Assert.Contains(" 400.00 Ω 170.00° ", await TextAsync("means.html"));
    }
}
