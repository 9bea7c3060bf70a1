using BioZ.Cardio.HeartSounds.Detection;
using BioZ.HeartSoundTrainer;

const int Folds = 5;

if (args is ["compare", var hearts, var noises])
{
    MethodTable.Print(new RoomMixtures(hearts, noises));
    return 0;
}

if (args is not ["learn", _, _] and not ["cross-validate", _])
{
    Console.Error.WriteLine("Call it with: learn HEARTS WEIGHTS_FILE | cross-validate HEARTS | compare HEARTS NOISES");
    return 2;
}

var recordings = Directory.Exists(args[1]) ? LabelledRecording.ReadAll(args[1]) : [];
var subjects = recordings.Select(recording => recording.Subject).Distinct().ToList();
if (subjects.Count < Folds)
{
    Console.Error.WriteLine($"{args[1]} must hold CirCor .wav and .tsv files of at least {Folds} subjects.");
    return 2;
}

Console.WriteLine($"{recordings.Length} recordings of {subjects.Count} subjects.");
if (args[0] == "learn")
{
    var network = Training.Learn(recordings);
    using var file = File.Create(args[2]);
    network.Save(file);
    return 0;
}

List<(int Right, int Missed, int Wrong)> counts = [];
foreach (var heldOut in recordings.GroupBy(recording => subjects.IndexOf(recording.Subject) % Folds))
{
    var network = Training.Learn(recordings.Except(heldOut));
    var fold = heldOut.Select(recording => recording.Score(Segment(network, recording))).ToList();
    Console.WriteLine($"Fold {heldOut.Key + 1}: F1 {LabelledRecording.F1Percent(fold):F1} %");
    counts.AddRange(fold);
}

var poor = counts.Count(count => LabelledRecording.F1Percent([count]) < 80);
Console.WriteLine($"All folds: F1 {LabelledRecording.F1Percent(counts):F1} %; {poor} recordings are under 80 %.");
return 0;

static List<HeartSound> Segment(PhaseNetwork network, LabelledRecording recording)
{
    List<HeartSound> sounds = [];
    var segmenter = new Segmenter(network, recording.RateHz, 0, sounds.Add, onUnusable: (_, _) => { });
    segmenter.Push(recording.Samples);
    segmenter.End();
    return sounds;
}
