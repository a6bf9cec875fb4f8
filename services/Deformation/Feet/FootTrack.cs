using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Deformation;

/// <param name="Planted">From 0 in the air to 1 on the floor.</param>
internal readonly record struct FootTarget(Placement Ankle, Quaternion ToeBend, float Planted);

/// <summary>
/// Follows one foot through a clip. While the foot is planted, what it would have slid is held back; in the air it
/// catches up. A foot that is left too far behind takes a small step.
/// </summary>
internal sealed class FootTrack
{
    private const float ContactSmoothingFrames = 0.8f;

    // A foot rolls on and off the floor, so it is made flat only well inside a contact.
    private const float SettlingFrames = 4;

    // A planted sole that tilts less than the first angle lies flat; past the second it is on its heel or toes.
    private const float FlatRadians = 0.17f, TiltedRadians = 0.5f;
    private const float LargestToeBendRadians = 0.9f, ToesTouchMetres = 0.02f, ToesFreeMetres = 0.1f;

    // A planted foot swivels only once the clip has turned it further than this.
    private const float HeldSwivelRadians = 0.2f;

    // A shoe is rounder than the skeleton's sole, which is all that an exported BVH has.
    private const float DeepestSoleMetres = 0.007f;
    private const float LagKeptInAir = 0.75f;
    private const float StepAtMetres = 0.1f, StepLiftMetres = 0.035f, ShuffleLiftMetres = 0.015f;
    private const int StepFrames = 8;

    private readonly MotionClip clip;
    private readonly Skeleton skeleton;
    private readonly Leg leg;
    private readonly Shoe shoe;
    private readonly float scale;
    private readonly bool[] contacts;
    private readonly float[] planted, settled;

    private Placement previous;
    private Vector3 lag;
    private float swivel;
    private int stepFramesLeft;

    public FootTrack(MotionClip clip, Rig rig, Leg leg, bool[] contacts)
    {
        (this.clip, this.leg, this.contacts, skeleton) = (clip, leg, contacts, rig.Skeleton);
        shoe = new(rig, leg);
        scale = Retargeter.Scale(clip.Skeleton, skeleton);
        var down = Array.ConvertAll(contacts, contact => contact ? 1f : 0);
        planted = Curves.Smooth(down, ContactSmoothingFrames);
        settled = Array.ConvertAll(Curves.Smooth(down, SettlingFrames), share => Ramp.Smooth(0.75f, 1, share));
    }

    /// <summary>Call once for each frame, in order.</summary>
    /// <param name="ankle">Where the retargeted pose has it.</param>
    public FootTarget Next(int frame, Placement ankle, FootTrack other)
    {
        var share = clip.AwayShare(frame);
        var weight = contacts[frame] ? Math.Min(2 * planted[frame], 1) : planted[frame];
        var tilt = Rotations.Between(Vector3.Transform(Vector3.UnitY, ankle.Rotation), Vector3.UnitY);
        var flatness = Ramp.Smooth(TiltedRadians, FlatRadians, Rotations.ToAxisAngle(tilt).Length());
        ankle = ankle with { Rotation = tilt.Scaled(flatness * settled[frame] * share) * ankle.Rotation };
        var held = Hold(frame, ankle, other);

        var height = Math.Max(clip.Skeleton.SoleHeight(leg, clip.Skeleton.Place(clip.Frames[frame])[leg.Ankle]), 0) * scale;
        var toeBend = ToeBend(held.Rotation, Ramp.Smooth(ToesFreeMetres, ToesTouchMetres, height) * share);
        var onFloor =
            Math.Max(shoe.Depth(held.Rotation, toeBend), held.Position.Y - skeleton.SoleHeight(leg, held) - DeepestSoleMetres);
        // A foot that skims the floor beside a planted one, or next to its own contact, is lifted: it steps, and does not skate.
        var lift = ShuffleLiftMetres * (planted[frame] > 0 ? 1 : other.planted[frame]);
        var inAir = Math.Max(held.Position.Y - skeleton.SoleHeight(leg, held) + height, onFloor + lift);
        var wanted = float.Lerp(inAir, onFloor, weight) + StepLiftMetres * MathF.Sin(MathF.PI * stepFramesLeft / StepFrames);
        var y = Math.Max(float.Lerp(ankle.Position.Y, wanted, share), onFloor);
        return new(held with { Position = held.Position with { Y = y } }, toeBend, weight);
    }

    /// <summary>Keeps the toes level as the heel rises.</summary>
    private static Quaternion ToeBend(Quaternion ankle, float share)
    {
        var heelLift = MathF.Asin(Math.Clamp(-Vector3.Transform(Vector3.UnitZ, ankle).Y, 0, 1));
        return Quaternion.CreateFromAxisAngle(Vector3.UnitX, -Math.Min(heelLift, LargestToeBendRadians) * share);
    }

    private Placement Hold(int frame, Placement ankle, FootTrack other)
    {
        Placement Held() => new(Rotations.AboutY(swivel) * ankle.Rotation, ankle.Position + lag);

        if (stepFramesLeft > 0)
        {
            var kept = Ramp.Smooth(0, StepFrames, stepFramesLeft - 1) / Ramp.Smooth(0, StepFrames, stepFramesLeft);
            (lag, swivel) = (lag * kept, swivel * kept);
            stepFramesLeft--;
        }
        else if (frame > 0 && contacts[frame] && contacts[frame - 1])
        {
            var turn = (previous.Rotation * Quaternion.Conjugate(Held().Rotation)).Heading();
            swivel = Math.Clamp(swivel + turn, -HeldSwivelRadians, HeldSwivelRadians);
            lag -= skeleton.Slip(leg, previous, Held());
            // It waits for a moment when the other foot can take the weight, but not for ever.
            var supported = other.contacts[frame] && other.stepFramesLeft == 0;
            var staysDown = frame + StepFrames < contacts.Length && !contacts.AsSpan(frame, StepFrames).Contains(false);
            if (staysDown && lag.Length() > StepAtMetres * (supported ? 1 : 2))
                stepFramesLeft = StepFrames;
        }
        else
        {
            (lag, swivel) = (lag * LagKeptInAir, swivel * LagKeptInAir);
        }

        return previous = Held();
    }
}
