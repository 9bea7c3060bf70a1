namespace BioZ.Web.Layout;

/// <summary>A reading that all viewers share, so that it costs the same for fifty as for one.</summary>
/// <param name="period">It is read again in each new period, if someone asks.</param>
internal sealed class Shared<T>(TimeSpan period, Func<T> read)
    where T : class
{
    private readonly Lock _gate = new();
    private long _readInPeriod;
    private T? _value;

    public T Value
    {
        get
        {
            lock (_gate)
            {
                var now = Environment.TickCount64 / (long)period.TotalMilliseconds;
                (_value, _readInPeriod) = (now == _readInPeriod ? _value ?? read() : read(), now);
                return _value;
            }
        }
    }
}
