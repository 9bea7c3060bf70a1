using System.Collections.Concurrent;
using BioZ.Storage;
using BioZ.Storage.Accounts;

namespace BioZ.Exchange.Exports;

/// <summary>An export that a page has asked for and its browser fetches. Through it the page watches and cancels.</summary>
internal sealed class ExportDownload(string owner, ExportRequest request)
{
    private readonly TaskCompletionSource _cancelled = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Guid Ticket { get; } = Guid.NewGuid();
    public string Owner => owner;
    public ExportRequest Request => request;
    public string Address => $"/api/v1/downloads/{Ticket}";
    public double Fraction { get; set; }

    /// <summary>Set when the last byte is sent, or with the reason why it will not be.</summary>
    public TaskCompletionSource Outcome { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Task Cancelled => _cancelled.Task;

    public void Cancel() => _cancelled.TrySetResult();
}

/// <summary>
/// The downloads that browsers are about to fetch. A ticket works once, so a browser cannot retry after a cancel.
/// </summary>
internal sealed class ExportDownloads
{
    private readonly ConcurrentDictionary<Guid, ExportDownload> _offered = new();

    public ExportDownload Offer(Actor actor, ExportRequest request)
    {
        var download = new ExportDownload(actor.Name, request);
        return _offered[download.Ticket] = download;
    }

    public ExportDownload Claim(Actor actor, Guid ticket) =>
        _offered.TryGetValue(ticket, out var download) && download.Owner == actor.Name && _offered.TryRemove(ticket, out _)
            ? download
            : throw new NotFoundException("This download is over. Export the session again.");

    /// <summary>Ends a download that the browser has not begun to fetch.</summary>
    public void Withdraw(ExportDownload download)
    {
        if (_offered.TryRemove(download.Ticket, out _))
        {
            download.Outcome.SetCanceled();
        }
    }
}
