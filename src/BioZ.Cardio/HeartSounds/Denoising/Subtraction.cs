using System.Numerics.Tensors;

namespace BioZ.Cardio.HeartSounds.Denoising;

internal sealed class Subtraction : NoiseRemover
{
    public override void Push(ReadOnlySpan<float> main, ReadOnlySpan<float> reference) =>
        TensorPrimitives.Subtract(main, reference, Output.Extend(main.Length));
}
