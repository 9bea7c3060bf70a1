namespace BioZ.Lxi.Mdns;

/// <summary>A device that a responder speaks for.</summary>
internal sealed class Publication
{
    private readonly MdnsResponder _responder;
    private readonly NameClaim _claim;

    internal Publication(MdnsResponder responder, NameClaim claim) => (_responder, _claim) = (responder, claim);

    /// <summary>With the names that it has after any conflicts.</summary>
    public Advertisement Advertisement => _claim.Advertisement;

    /// <param name="sayGoodbye">False just falls silent, as a device does that loses its power.</param>
    public void Withdraw(bool sayGoodbye) => _responder.Withdraw(_claim, sayGoodbye);
}
