using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace BioZ.Benchmarks.Peers;

/// <summary>One copy of OpenBLAS, loaded with its kernels for one type of core.</summary>
internal sealed unsafe partial class OpenBlas
{
    private const string Library = "libopenblas.so.0";
    private const int RowMajor = 101, AsIs = 111, Transposed = 112;

    private readonly delegate* unmanaged<int, int, int, int, int, int, float, float*, int, float*, int, float, float*, int, void>
        _gemm;

    private OpenBlas(nint library)
    {
        _gemm = (delegate* unmanaged<int, int, int, int, int, int, float, float*, int, float*, int, float, float*, int, void>)
            NativeLibrary.GetExport(library, "cblas_sgemm");
        Core = Marshal.PtrToStringUTF8(((delegate* unmanaged<nint>)NativeLibrary.GetExport(library, "openblas_get_corename"))())!;
    }

    public string Core { get; }

    /// <summary>
    /// The library reads its core type once, as it loads, and its own guess is poor on new processors. So a copy is loaded for
    /// each type that this processor can run. Empty if OpenBLAS is not installed.
    /// </summary>
    public static IReadOnlyList<OpenBlas> LoadForEveryCore()
    {
        if (!OperatingSystem.IsLinux() || !NativeLibrary.TryLoad(Library, out var asConfigured))
        {
            return [];
        }

        var mapping = File.ReadLines("/proc/self/maps").First(line => line.Contains("libopenblas", StringComparison.Ordinal));
        var folder = Directory.CreateTempSubdirectory("bioz-openblas");
        List<OpenBlas> copies = [new(asConfigured)];
        foreach (var core in CoreTypes())
        {
            var copy = Path.Combine(folder.FullName, $"{core}.so");
            File.Copy(mapping[mapping.IndexOf('/')..], copy);
            _ = SetEnvironment("OPENBLAS_CORETYPE", core, overwrite: 1);
            copies.Add(new OpenBlas(NativeLibrary.Load(copy)));
        }

        folder.Delete(recursive: true);
        return [.. copies.DistinctBy(copy => copy.Core)];
    }

    /// <summary>Multiplies a batch of frames by a table with one row per sample or, if transposed, one row per output.</summary>
    public void Multiply(float* frames, int batch, int length, float* table, bool transposed, float* results, int outputs) =>
        _gemm(RowMajor, AsIs, transposed ? Transposed : AsIs, batch, outputs, length, 1, frames, length, table,
            transposed ? length : outputs, 0, results, outputs);

    private static string[] CoreTypes() =>
        Avx512F.IsSupported ? ["Haswell", "Zen", "SkylakeX", "Cooperlake"] : Avx2.IsSupported ? ["Haswell", "Zen"] : [];

    // The runtime's own environment is a copy that native code does not see.
    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetEnvironment(string name, string value, int overwrite);
}
