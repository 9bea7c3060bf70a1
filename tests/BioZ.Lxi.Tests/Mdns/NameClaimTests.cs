using System.Net;
using BioZ.Lxi.Mdns;

namespace BioZ.Lxi.Tests.Mdns;

[Quick]
public class NameClaimTests
{
    private static readonly DnsMessage Browse = new() { Id = 9, Questions = [new(DnsName.OfService("_LXI._tcp"), DnsType.Ptr)] };

    [Fact]
    public void Device_probes_three_times_then_announces_twice()
    {
        var sent = Run(0, 5000, Claim(1));

        Assert.Equal([false, false, false, true, true], sent.Select(at => at.Message.IsResponse));
        Assert.Equal([250, 250, 250, 1000], sent.Zip(sent.Skip(1), (first, next) => next.Ms - first.Ms));
    }

    [Fact]
    public void Devices_switched_on_together_end_up_with_different_names()
    {
        NameClaim[] claims = [Claim(1), Claim(2), Claim(3)];

        Run(0, 15_000, claims);

        Assert.Equal(["meter-2.local", "meter-3.local", "meter.local"], claims.Select(claim => claim.Advertisement.HostName)
            .Order(StringComparer.Ordinal));
        Assert.Equal(["Meter", "Meter (2)", "Meter (3)"], claims.Select(claim => claim.Advertisement.InstanceName).Order());
    }

    [Fact]
    public void Names_are_resolved_when_two_networks_are_joined()
    {
        NameClaim[] claims = [Claim(1), Claim(2)];
        Run(0, 5000, claims[0]);
        Run(0, 5000, claims[1]);

        Array.ForEach(claims, claim => claim.Receive(Browse, isLegacy: false, 5000));
        Run(5000, 15_000, claims);

        Assert.Equal(["Meter", "Meter (2)"], claims.Select(claim => claim.Advertisement.InstanceName).Order());
    }

    [Fact]
    public void Long_name_is_cut_at_a_whole_letter_to_make_room_for_its_number() => Assert.Equal(
        new string('é', 29) + " (2)", (Claim(1).Advertisement with { Instance = new string('é', 40), InstanceNumber = 2 })
            .InstanceName);

    [Fact]
    public void Ordinary_resolver_gets_a_short_lived_reply_and_a_known_answer_is_not_repeated()
    {
        var claim = Claim(1);
        Run(0, 5000, claim);

        var reply = claim.Receive(Browse, isLegacy: true, 5000)!;
        claim.Receive(Browse with { Answers = [reply.Answers[0] with { TtlS = 100 }] }, isLegacy: false, 5000);

        Assert.Equal((9, Browse.Questions), (reply.Id, reply.Questions));
        Assert.Equal([DnsType.Ptr, DnsType.Srv, DnsType.Txt, DnsType.A], reply.Answers.Concat(reply.Additionals)
            .Select(record => record.Type));
        Assert.All(reply.Answers.Concat(reply.Additionals), record => Assert.Equal((10, false), (record.TtlS, record.IsUnique)));
        Assert.Empty(Run(5000, 6000, claim));
    }

    private static NameClaim Claim(byte host) =>
        new(new Advertisement("meter", "Meter", new IPAddress([10, 0, 0, host]), [new("_lxi._tcp", 80, ["txtvers=1"])]),
            new Random(host), 0);

    /// <summary>A network on which everyone, the sender too, hears each message at once.</summary>
    private static List<(long Ms, DnsMessage Message)> Run(long fromMs, long untilMs, params NameClaim[] claims)
    {
        List<(long, DnsMessage)> sent = [];
        for (var nowMs = fromMs; nowMs < untilMs; nowMs++)
        {
            foreach (var message in claims.Select(claim => claim.Tick(nowMs)).OfType<DnsMessage>())
            {
                sent.Add((nowMs, message));
                Array.ForEach(claims, claim => claim.Receive(DnsMessage.Read(message.ToBytes()), isLegacy: false, nowMs));
            }
        }

        return sent;
    }
}
