using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Deformation;

/// <param name="Planted">From 0 in the air to 1 on the floor.</param>
internal readonly record struct FootTarget(RigidTransform Ankle, Quaternion ToeBend, float Planted);

/// <summary>
/// Foot locking, which gives one foot's IK target in each frame. A planted foot is held in place, and in the air it catches up
/// with the clip. A foot that is left too far behind takes a small step.
/// </summary>
internal sealed class FootLock
{
    private const float ContactSmoothingFrames = 0.8f;

    // A foot rolls on and off the floor, so it is made flat only well inside a contact.
    private const float SettlingFrames = 4;

    // A planted sole that tilts less than FlatRadians lies flat; past TiltedRadians it is on its heel or toes.
    private const float FlatRadians = 0.17f, TiltedRadians = 0.5f;
    private const float LargestToeBendRadians = 0.9f, ToesTouchMetres = 0.02f, ToesFreeMetres = 0.1f;

    // A planted foot swivels only once the clip has turned it further than this.
    private const float LockedYawRadians = 0.2f;

    // A shoe is rounder than the skeleton's sole, which is all that an exported BVH has.
    private const float DeepestSoleMetres = 0.007f;
    private const float OffsetKeptInAir = 0.75f;
    private const float StepAtMetres = 0.1f, StepLiftMetres = 0.035f, ShuffleLiftMetres = 0.015f;
    private const int StepFrames = 8;

    private readonly MotionClip _clip;
    private readonly Skeleton _skeleton;
    private readonly Leg _leg;
    private readonly SoleVertices _sole;
    private readonly float _scale;
    private readonly bool[] _contacts;
    private readonly float[] _planted, _settled;

    private RigidTransform _previous;
    private Vector3 _lockOffset;
    private float _lockYaw;
    private int _stepFramesLeft;

    public FootLock(MotionClip clip, Rig rig, Leg leg, bool[] contacts)
    {
        (_clip, _leg, _contacts, _skeleton) = (clip, leg, contacts, rig.Skeleton);
        _sole = new(rig, leg);
        _scale = Retargeter.Scale(clip.Skeleton, _skeleton);
        var down = Array.ConvertAll(contacts, contact => contact ? 1f : 0);
        _planted = TemporalFilters.Gaussian(down, ContactSmoothingFrames);
        _settled = Array.ConvertAll(TemporalFilters.Gaussian(down, SettlingFrames), share => Easing.SmoothStep(0.75f, 1, share));
    }

    /// <summary>Call once for each frame, in order.</summary>
    /// <param name="ankle">Where the retargeted pose has it.</param>
    public FootTarget Next(int frame, RigidTransform ankle, FootLock other)
    {
        var away = _clip.AwayWeight(frame);
        var weight = _contacts[frame] ? Math.Min(2 * _planted[frame], 1) : _planted[frame];
        var tilt = Rotations.Between(Vector3.Transform(Vector3.UnitY, ankle.Rotation), Vector3.UnitY);
        var flatness = Easing.SmoothStep(TiltedRadians, FlatRadians, Rotations.ToAxisAngle(tilt).Length());
        ankle = ankle with { Rotation = tilt.Scaled(flatness * _settled[frame] * away) * ankle.Rotation };
        var locked = Lock(frame, ankle, other);

        var sourceAnkle = _clip.Skeleton.ForwardKinematics(_clip.Frames[frame])[_leg.Ankle];
        var height = Math.Max(_clip.Skeleton.SoleHeight(_leg, sourceAnkle), 0) * _scale;
        var toeBend = ToeBend(locked.Rotation, Easing.SmoothStep(ToesFreeMetres, ToesTouchMetres, height) * away);
        var onFloor = Math.Max(
            _sole.Depth(locked.Rotation, toeBend), locked.Position.Y - _skeleton.SoleHeight(_leg, locked) - DeepestSoleMetres);
        // A foot that skims the floor beside a planted one, or next to its own contact, is lifted: it steps, and does not skate.
        var lift = ShuffleLiftMetres * (_planted[frame] > 0 ? 1 : other._planted[frame]);
        var inAir = Math.Max(locked.Position.Y - _skeleton.SoleHeight(_leg, locked) + height, onFloor + lift);
        var wanted = float.Lerp(inAir, onFloor, weight) + StepLiftMetres * MathF.Sin(MathF.PI * _stepFramesLeft / StepFrames);
        var y = Math.Max(float.Lerp(ankle.Position.Y, wanted, away), onFloor);
        return new(locked with { Position = locked.Position with { Y = y } }, toeBend, weight);
    }

    /// <summary>Keeps the toes level as the heel rises.</summary>
    private static Quaternion ToeBend(Quaternion ankle, float share)
    {
        var heelLift = MathF.Asin(Math.Clamp(-Vector3.Transform(Vector3.UnitZ, ankle).Y, 0, 1));
        return Quaternion.CreateFromAxisAngle(Vector3.UnitX, -Math.Min(heelLift, LargestToeBendRadians) * share);
    }

    private RigidTransform Lock(int frame, RigidTransform ankle, FootLock other)
    {
        RigidTransform Locked() => new(Rotations.AboutY(_lockYaw) * ankle.Rotation, ankle.Position + _lockOffset);

        if (_stepFramesLeft > 0)
        {
            var kept = Easing.SmoothStep(0, StepFrames, _stepFramesLeft - 1) / Easing.SmoothStep(0, StepFrames, _stepFramesLeft);
            (_lockOffset, _lockYaw) = (_lockOffset * kept, _lockYaw * kept);
            _stepFramesLeft--;
        }
        else if (frame > 0 && _contacts[frame] && _contacts[frame - 1])
        {
            var turn = (_previous.Rotation * Quaternion.Conjugate(Locked().Rotation)).Heading();
            _lockYaw = Math.Clamp(_lockYaw + turn, -LockedYawRadians, LockedYawRadians);
            _lockOffset -= _skeleton.Slip(_leg, _previous, Locked());
            // It waits until the other foot can take the weight, but not for ever.
            var supported = other._contacts[frame] && other._stepFramesLeft == 0;
            var staysDown = frame + StepFrames < _contacts.Length && !_contacts.AsSpan(frame, StepFrames).Contains(false);
            if (staysDown && _lockOffset.Length() > StepAtMetres * (supported ? 1 : 2))
                _stepFramesLeft = StepFrames;
        }
        else
        {
            (_lockOffset, _lockYaw) = (_lockOffset * OffsetKeptInAir, _lockYaw * OffsetKeptInAir);
        }

        return _previous = Locked();
    }
}
