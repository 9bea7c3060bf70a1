using BioZ.Acquisition;
using BioZ.Acquisition.Runs;
using BioZ.Cardio.Ecg;
using BioZ.Cardio.PulseWaves;
using BioZ.Emulator.Subjects;
using BioZ.Impedance.Excitation;
using BioZ.Lxi.Modules;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;

namespace BioZ.Emulator.Tests.Subjects;

public class SensorChannelTests
{
    [Fact]
    public async Task Each_channel_has_its_own_range_and_flags_and_a_resumed_stream_repeats_it()
    {
        var rack = await VirtualRack.StartAsync(new() { Subject = VirtualSubject.Chest(), FreeRunningClocks = true });
        await using var bench = new Bench(rack.Modules[0], rack);
        var description = ModuleDescription.Parse(await bench.Scpi.QueryBytesAsync("SYST:DESC?"));
        Assert.Equal(["impedance", "ecg", "sound", "sound"], description.Channels.Select(channel => channel.Function));
        Assert.Equal((-114, -222), (await bench.TryAsync(":SENS5:RANG 0.1"), await bench.TryAsync(":SENS2:RANG 0.1")));

        // S1 is about 0.1 V high, so the main microphone clips in some frames of every beat.
        await bench.SetAsync(":SENS3:RANG 0.05;:SIM:LEAD:OFF ON");
        var frames = await bench.FramesAsync().Where(frame => frame.Packet.Channel > 1).Take(3300).ToListAsync();
        var channels = frames.Where(frame => frame.Sequence > frames[0].Sequence).ToLookup(frame => frame.Packet.Channel);

        Assert.All(channels, channel => Assert.Equal(
            Enumerable.Range(1, channel.Count()).Select(count => frames[0].Sequence + count),
            channel.Select(frame => frame.Sequence)));
        Assert.All(channels[2], frame => Assert.True(frame.Has(PacketStatus.LeadOff)));
        var ecgV = channels[2].SelectMany(frame => frame.Codes.Select(code => (double)code * frame.Packet.VoltsPerCode));
        Assert.Equal(5e-6, Math.Sqrt(ecgV.Average(volts => volts * volts)), 0.5e-6);
        Assert.Contains(channels[3], frame => frame.Has(PacketStatus.Clipped));
        Assert.All(channels[3], frame => Assert.Equal(
            (0.064f / 131_072, frame.Codes.Any(code => Math.Abs(code) >= 131_071) ? PacketStatus.Clipped : PacketStatus.None),
            (frame.Packet.VoltsPerCode, frame.Packet.Status)));
        var last = channels[4].Last();
        Assert.Equal(1.024f / 131_072, last.Packet.VoltsPerCode);
        Assert.Equal(last.Codes, (await bench.FramesAsync(last.Sequence).FirstAsync(frame => frame.Packet.Channel == 4)).Codes);
    }

    [Fact]
    public async Task Two_modules_9_1_mm_apart_give_their_velocity_and_the_beats_in_a_stored_session()
    {
        var (subject, actor) = (VirtualSubject.TwoSites(0.0091, 3.42), new Actor("operator-1", Roles.Any));
        await using var rack = await VirtualRack.StartAsync(new() { Subject = subject });
        using var scratch = new ScratchFolder();
        using var folder = DataFolder.Open(scratch.Path);
        await using var audit = new AuditLog(folder, TimeProvider.System);
        await using var lab = new Laboratory(folder, audit, TimeProvider.System);
        await rack.WaitForClocksAsync();
        lab.Modules.Watch(rack.Modules.Select(module => module.Address));
        await Eventually.Holds(() => lab.Modules.List(actor).Count(module => module.IsReachable) == 2);
        await lab.Experiment.StartAsync(
            actor, new RunRequest([new("V0001"), new("V0002")], [Tone.Parse("50k:100u")]) { Uncalibrated = true });

        var recording = await lab.Experiment.StartRecordingAsync(actor, new SessionNotes(), TimeSpan.FromSeconds(10));
        var result = await recording.Completion;

        using var session = lab.Sessions.Open(actor, result.SessionId);
        float[] Read(string module, string signal) => [.. session
            .Blocks(session.Tracks.Single(track => (track.Module, track.Signal) == (module, signal)))
            .SelectMany(block => block.Values.ToArray())];
        var analysis = new TwoSiteAnalysis(1000, DelayMethod.Phase);
        analysis.Near.Push(Read("V0001", "pulse"));
        analysis.Far.Push(Read("V0002", "pulse"));
        Assert.Equal((0, 10, 10), (result.LostFrames, analysis.Near.DurationS, analysis.Far.DurationS));
        Assert.Equal(3.42, analysis.Summarize(0.0091).Value!.VelocityMPerS.Value, 0.02 * 3.42);

        // The grandmaster's clock is seconds off true time, so the beats are known by their pattern of intervals.
        double[] foundS = [.. RWaveDetector.Of(Read("V0001", "ecg"), 2000).Beats.Select(beat => beat.TimeS).Skip(1).SkipLast(1)];
        var nowS = DateTimeOffset.UtcNow.ToUnixTimeSeconds();
        double[] truthS = [.. subject.RTimesS(nowS - 60, nowS)];
        Assert.InRange(foundS.Length, 9, 11);
        Assert.Single(Enumerable.Range(0, truthS.Length - foundS.Length + 1), first =>
            foundS.Index().All(beat => Math.Abs(beat.Item - foundS[0] - (truthS[first + beat.Index] - truthS[first])) < 0.001));
    }
}
