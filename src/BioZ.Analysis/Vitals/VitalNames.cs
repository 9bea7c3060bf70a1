using BioZ.Cardio.Icg;

namespace BioZ.Acquisition.Vitals;

/// <summary>What people call the parts and distances. Sessions store their set-up under these names, so they must stay.</summary>
public static class VitalNames
{
    public static string Name(this VitalRole role) => role switch
    {
        VitalRole.Ecg => "ECG",
        VitalRole.Icg => "Chest impedance",
        VitalRole.Near => "Near site",
        VitalRole.Far => "Far site",
        VitalRole.LeftAnkle => "Left ankle",
        VitalRole.RightAnkle => "Right ankle",
        VitalRole.Sound => "Heart sound",
        VitalRole.Room => "Room microphone",
        _ => role.ToString(),
    };

    internal static string Name(this IcgInput input) => input switch
    {
        IcgInput.Impedance => "impedance",
        IcgInput.InvertedDzdt => "dZ/dt with ejection downward",
        _ => "dZ/dt with ejection upward",
    };

    public static string Name(this VitalDistance distance) => distance switch
    {
        VitalDistance.Electrodes => "Chest electrodes apart",
        VitalDistance.NearToFar => "Near to far site",
        VitalDistance.ToArm => "Collarbone to arm",
        VitalDistance.ToLeftAnkle => "Collarbone to left ankle",
        _ => "Collarbone to right ankle",
    };
}
