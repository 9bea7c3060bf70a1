using BioZ.Analysis;
using BioZ.Analysis.Cole;
using BioZ.Analysis.Measures;
using BioZ.Storage.Sessions;

namespace BioZ.SystemTests.Measures;

internal static class ColeCourses
{
    /// <summary>The fits that review, the table of measures and the report sum up, for a session of one input.</summary>
    public static ColeCourse Of(SessionReader session, Stretch range) =>
        (ColeCourse)SessionMeasure.Of(ColeMeasure.Instance, session).Analyse(session, range).Findings!;
}
