using BioZ.Impedance;

namespace BioZ.Instruments;

/// <summary>One source that a run is to measure with.</summary>
/// <param name="Address">As a person would type it, such as <c>192.0.2.7:5025</c>.</param>
/// <param name="Settings">Of the <see cref="InstrumentDriver.SettingsType"/> of the driver that is to open it.</param>
public sealed record SourceRequest(string Address, object Settings);

/// <summary>Knows one kind of instrument, or other source of timed values, and opens it for a run.</summary>
/// <remarks>Derive from <see cref="InstrumentDriver{TSettings}"/>. Safety, recording and display are not its concern.</remarks>
public abstract class InstrumentDriver
{
    private protected InstrumentDriver()
    {
    }

    /// <summary>A short name such as <c>scpi-meter</c>. It is stored, so it must never change.</summary>
    public abstract string Name { get; }

    /// <summary>The kind of current that its instruments drive; null if they only listen.</summary>
    public abstract OutputKind? Output { get; }

    /// <summary>The record that holds everything an operator can set.</summary>
    public abstract Type SettingsType { get; }

    /// <summary>Whether the address has this driver's form. It sends nothing.</summary>
    public abstract bool Recognises(string address);

    /// <summary>Switches off, over a new connection, an output that another process drives or has left on.</summary>
    /// <returns>Null once the instrument has confirmed that it is off, and otherwise why not.</returns>
    public virtual Task<string?> SwitchOffAsync(OutputRoute route) =>
        Task.FromResult<string?>($"The driver '{Name}' cannot switch anything off.");

    internal abstract void RequireWellFormed(SourceRequest request);

    internal abstract Task<ISource> OpenAsync(SourceRequest request, SourceContext context);
}

/// <inheritdoc/>
public abstract class InstrumentDriver<TSettings> : InstrumentDriver
    where TSettings : class
{
    public sealed override Type SettingsType => typeof(TSettings);

    internal sealed override void RequireWellFormed(SourceRequest request) =>
        RequireWellFormed(request.Address, (TSettings)request.Settings);

    internal sealed override Task<ISource> OpenAsync(SourceRequest request, SourceContext context) =>
        OpenAsync(request.Address, (TSettings)request.Settings, context);

    /// <summary>The checks that need no instrument, so that a bad request is refused before anything is contacted.</summary>
    /// <exception cref="InvalidRequestException">No instrument of this kind could do it.</exception>
    protected virtual void RequireWellFormed(string address, TSettings settings)
    {
    }

    /// <summary>Asks the instrument who it is and what it can do, and changes nothing on it.</summary>
    /// <exception cref="InvalidRequestException">
    /// It is another kind of instrument, or cannot do what the settings ask.
    /// </exception>
    protected abstract Task<ISource> OpenAsync(string address, TSettings settings, SourceContext context);
}
