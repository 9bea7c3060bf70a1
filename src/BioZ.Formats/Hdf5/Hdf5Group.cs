using System.Runtime.CompilerServices;
using PureHDF;

namespace BioZ.Formats.Hdf5;

/// <summary>A group of a file that is being described. An attribute is text, a number or an array; null leaves it out.</summary>
public sealed class Hdf5Group
{
    private readonly Hdf5Writer _file;
    private readonly H5Group _group;

    internal Hdf5Group(Hdf5Writer file, H5Group group) => (_file, _group) = (file, group);

    public void Describe(params ReadOnlySpan<(string Name, object? Value)> attributes) => Described(_group, attributes);

    public Hdf5Group AddGroup(string name, params ReadOnlySpan<(string Name, object? Value)> attributes)
    {
        H5Group child = [];
        _group[name] = Described(child, attributes);
        return new Hdf5Group(_file, child);
    }

    /// <summary>A dataset that is small enough to hold in memory.</summary>
    public void AddValues<T>(string name, T[] values, params ReadOnlySpan<(string Name, object? Value)> attributes) =>
        _group[name] = Described(new H5Dataset(values), attributes);

    /// <summary>A dataset that is filled later, row after row.</summary>
    /// <param name="columns">Null for a dataset of one dimension.</param>
    public Hdf5Series<T> AddSeries<T>(
        string name, long rows, int? columns, params ReadOnlySpan<(string Name, object? Value)> attributes)
        where T : unmanaged
    {
        var series = new Hdf5Series<T>(_file, rows, columns);
        _group[name] = Described(series.Dataset, attributes);
        _file.SeriesBytes += rows * (columns ?? 1) * Unsafe.SizeOf<T>();
        return series;
    }

    private static H5Object Described(H5Object owner, ReadOnlySpan<(string Name, object? Value)> attributes)
    {
        foreach (var (name, value) in attributes)
        {
            if (value is not null)
            {
                owner.Attributes[name] = value;
            }
        }

        return owner;
    }
}
