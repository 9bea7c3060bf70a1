using System.Net;
using BioZ.Lxi.Discovery;
using BioZ.Lxi.Mdns;
using BioZ.Lxi.Network;

namespace BioZ.Lxi.Tests.Discovery;

/// <summary>A querier and devices on a simulated network, held to the figures in RFC 6762.</summary>
[Quick]
public sealed class QuietNetworkTests
{
    private const int StepMs = 10;

    private static readonly IPAddress Host = IPAddress.Parse("127.0.0.1");
    private static readonly DnsQuestion Browse = new(DnsName.OfService("_scpi-raw._tcp"), DnsType.Ptr);

    private readonly ServiceCache _cache = new(LocalInterface.Loopback, long.MaxValue);
    private readonly MulticastHistory _history = new();
    private readonly List<NameClaim> _devices = [];
    private readonly List<(long Ms, DnsMessage Message)> _sent = [];
    private ServiceQuerier? _querier;
    private long _nowMs;

    private IEnumerable<(long Ms, DnsMessage Message)> Responses => _sent.Where(each => each.Message.IsResponse);

    [Fact]
    public void Queries_begin_a_second_apart_and_each_interval_doubles_up_to_an_hour()
    {
        StartQuerier();

        Run(seconds: 4 * 3600);

        var times = TimesOf(Browse);
        Assert.InRange(times[0], 20, 120);
        Assert.Equal(
            [1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 3600, 3600],
            times.Zip(times.Skip(1), (first, next) => (next - first) / 1000.0));
    }

    [Fact]
    public void A_device_that_is_known_answers_again_only_when_half_of_its_records_life_is_over()
    {
        Plug(1, at: 1);
        Run(seconds: 5);
        StartQuerier();

        Run(seconds: 1);
        var (early, known) = (Responses.Count(), Assert.Single(_cache.Devices()));
        Run(seconds: 55);
        Assert.Equal((1, 6), (early, TimesOf(Browse).Count));
        Assert.Single(Responses);

        for (var second = 0; second < 3600; second += 10)
        {
            Run(seconds: 10);
            Assert.Equal([known], _cache.Devices());
        }

        // Asking every 5 s without known answers would draw 720 responses in the hour.
        Assert.InRange(Responses.Count(), 3600 / 120, 3600 / 60);
    }

    [Fact]
    public void A_silent_device_is_asked_for_four_times_then_dropped_and_found_again_when_its_cable_is_back()
    {
        StartQuerier();
        Run(seconds: 300);
        var device = Plug(1, at: 1);
        Run(seconds: 3);
        var heardMs = Responses.Last().Ms;

        _devices.Clear();
        Run(seconds: 117);
        Assert.Single(_cache.Devices());
        Run(seconds: 5);
        Assert.Empty(_cache.Devices());
        _devices.Add(device);
        Run(seconds: 5);

        Assert.Single(_cache.Devices());
        var asked = TimesOf(new(Browse.Name.Child("M 1"), DnsType.Srv)).Where(ms => ms > heardMs);
        Assert.Collection(
            asked.Select(ms => (ms - heardMs) / 1200.0),
            [.. Enumerable.Range(0, 4).Select(Action<double> (n) => percent => Assert.InRange(percent - (5 * n), 80, 82.01))]);
    }

    [Fact]
    public void Modules_that_restart_at_each_others_address_are_right_within_a_second_however_far_the_queries_have_backed_off()
    {
        StartQuerier();
        Plug(1, at: 1);
        Plug(2, at: 2);
        Run(seconds: 2 * 3600);
        IEnumerable<string> Seen() => _cache.Devices().Select(device => $"{device.Name} {device.Address.Host}").Order();

        _devices.Clear();
        Plug(1, at: 2);
        Run(seconds: 1.02);
        Assert.Equal(["M 1 127.0.1.2"], Seen());
        Run(seconds: 2);
        Plug(2, at: 1);
        Run(seconds: 1.02);
        Assert.Equal(["M 1 127.0.1.2", "M 2 127.0.1.1"], Seen());
    }

    [Fact]
    public void No_record_is_multicast_twice_in_a_second_however_often_it_is_asked_for()
    {
        Plug(1, at: 1);
        Plug(2, at: 2);
        DnsQuestion[] questions =
        [
            Browse, new(DnsName.OfService("_services._dns-sd._udp"), DnsType.Ptr),
            new(DnsName.Local.Child("m1"), DnsType.A), new(Browse.Name.Child("M 2"), DnsType.Any),
        ];

        for (var (random, round) = (new Random(1), 0); round < 200; round++)
        {
            Send(new DnsMessage { Questions = [questions[random.Next(questions.Length)]] });
            Run(seconds: 0.1);
        }

        var times = Responses
            .SelectMany(each => each.Message.Answers.Concat(each.Message.Additionals), (each, record) => (each.Ms, record))
            .GroupBy(each => each.record, each => each.Ms).ToList();
        Assert.Equal(9, times.Count);
        Assert.All(times, sent => Assert.InRange(sent.Zip(sent.Skip(1), (first, next) => next - first).Min(), 1000, 1300));
    }

    [Fact]
    public void A_name_is_defended_after_a_quarter_of_a_second_and_a_type_that_it_lacks_is_denied()
    {
        Plug(1, at: 1);
        Run(seconds: 5);
        var name = DnsName.Local.Child("m1");
        var probe = new DnsMessage { Questions = [new(name, DnsType.Any)], Authorities = [DnsRecord.Address(name, Host)] };
        _sent.Clear();

        foreach (var query in new[] { probe, probe, new DnsMessage { Questions = [new(name, (DnsType)28)] } })
        {
            Send(query);
            Run(seconds: 0.1);
        }

        Assert.Equal(
            [(5000, DnsType.A), (5200, DnsType.Nsec), (5250, DnsType.A)],
            Responses.Select(each => ((int)each.Ms, each.Message.Answers.Single().Type)));
        Assert.Equal("\u0002m1\u0005local\0\0\u0001\u0040"u8, Responses.ElementAt(1).Message.Answers[0].Data);
    }

    [Fact]
    public void Known_answers_that_fill_several_messages_still_keep_every_device_quiet()
    {
        for (var number = 1; number <= 60; number++)
        {
            Plug(number, at: number);
        }

        Run(seconds: 3);
        StartQuerier();
        Run(seconds: 10);

        Assert.Equal((60, 60), (_cache.Devices().Count(), Responses.Count()));
        Assert.Contains(_sent, each => each.Message.IsTruncated);
        Assert.All(_sent, each => Assert.InRange(each.Message.ToBytes().Length, 12, 1472));
    }

    private List<long> TimesOf(DnsQuestion question) =>
        [.. _sent.Where(each => each.Message.Questions.Contains(question)).Select(each => each.Ms)];

    private void StartQuerier()
    {
        _sent.Clear();
        _querier = new ServiceQuerier(_cache, new Random(1), _nowMs);
    }

    private NameClaim Plug(int number, int at)
    {
        var advertisement = new Advertisement(
            $"m{number}", $"M {number}", new IPAddress([127, 0, 1, (byte)at]), [new("_scpi-raw._tcp", 5025, ["bioz=1"])]);
        _devices.Add(new NameClaim(advertisement, new Random(number), _nowMs, _history));
        return _devices[^1];
    }

    private void Run(double seconds)
    {
        for (var untilMs = _nowMs + (long)(1000 * seconds); _nowMs < untilMs; _nowMs += StepMs)
        {
            _devices.ForEach(device => Send(device.Tick(_nowMs)));
            if (_nowMs >= _querier?.DueMs)
            {
                _querier.Tick(_nowMs).ForEach(Send);
            }
        }
    }

    /// <summary>Everyone hears the message at once, as it is read back from its bytes.</summary>
    private void Send(DnsMessage? message)
    {
        if (message is null)
        {
            return;
        }

        var heard = DnsMessage.Read(message.ToBytes());
        _sent.Add((_nowMs, heard));
        _devices.ForEach(device => device.Receive(heard, isLegacy: false, _nowMs, Host));
        if (heard.IsResponse)
        {
            _querier?.Receive(heard, _nowMs);
        }
    }
}
