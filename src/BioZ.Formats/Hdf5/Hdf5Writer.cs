using PureHDF;

namespace BioZ.Formats.Hdf5;

/// <summary>Writes an HDF5 file in flat memory: describe it under <see cref="Root"/>, begin, then fill each series.</summary>
public sealed class Hdf5Writer
{
    private readonly H5File _file = [];
    private H5NativeWriter? _writer;

    public Hdf5Writer() => Root = new Hdf5Group(this, _file);

    public Hdf5Group Root { get; }

    /// <summary>What the series described so far will take.</summary>
    public long SeriesBytes { get; internal set; }

    internal H5NativeWriter Native => _writer ?? throw new InvalidOperationException("Begin the file before filling it.");

    /// <param name="target">Must also read and seek. It stays open.</param>
    /// <returns>Completes the file when disposed of.</returns>
    public IDisposable Begin(Stream target) => _writer = _file.BeginWrite(target);
}
