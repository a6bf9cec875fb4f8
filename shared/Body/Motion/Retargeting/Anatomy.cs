namespace Reenact.Body;

/// <summary>The joints of an arm or a leg in a source rig: shoulder or hip, elbow or knee, and wrist or ankle.</summary>
/// <param name="Tip">The last joint of the hand or foot.</param>
internal sealed record SourceLimb(int Upper, int Middle, int End, int Tip);

/// <summary>
/// Finds the humanoid in any rig by its topology: five long branches, of which two pairs are alike. Names only break ties.
/// </summary>
/// <param name="Legs">Left, then right.</param>
/// <param name="Arms">Left, then right.</param>
internal sealed record Anatomy(int Hips, int Chest, int Neck, int Head, SourceLimb[] Legs, SourceLimb[] Arms)
{
    // More than five, since a thumb or a prop can be longer than a short neck.
    private const int BranchesTried = 8, LongestLimbJoints = 12;
    private const float ArmPerLeg = 0.63f;

    /// <returns>Null if the rig has no two legs, two arms and a head.</returns>
    public static Anatomy? Find(SourceRig rig)
    {
        var tips = Branches(rig);
        float Length(int from, int tip) => rig.Between(from, tip).Sum(joint => rig.Lengths[joint]);
        var pairs = (
            from one in tips
            from other in tips
            where one < other
            let fork = rig.Fork(one, other)
            where fork >= 0 && rig.Between(fork, one).Count >= 3 && rig.Between(fork, other).Count >= 3
            let shorter = Math.Min(Length(fork, one), Length(fork, other))
            select (Tips: new[] { one, other }, Fork: fork,
                Score: shorter - 2 * Math.Abs(Length(fork, one) - Length(fork, other)))).ToList();
        var bodies =
            from legs in pairs
            from arms in pairs
            from head in tips
            where legs.Tips.Concat(arms.Tips).Append(head).Distinct().Count() == 5
            // The head branches off where the arms do, or near there, and descends from no limb.
            let chest = rig.Fork(head, arms.Tips[0])
            where chest >= 0 && chest == rig.Fork(head, arms.Tips[1])
                && rig.Fork(head, legs.Tips[0]) == rig.Fork(head, legs.Tips[1])
            where rig.Fork(arms.Tips[0], legs.Tips[0]) is >= 0 and var waist && waist != chest
                && rig.PathTo(chest).Contains(waist)
            orderby legs.Score + arms.Score +
                (rig.PathTo(head).Any(joint => rig.Names[joint].IsHead) ? legs.Score / 4 : 0) descending
            select (legs, arms, head, chest);
        return bodies.Take(1).Select(body =>
        {
            var legs = Array.ConvertAll(
                body.legs.Tips, tip => Limb(rig, body.legs.Fork, tip, Length(body.legs.Fork, tip) * 0.75f));
            if (legs is not [{ } one, { } other])
                return null;
            var armLength = (rig.Distance(one.Upper, one.Middle) + rig.Distance(one.Middle, one.End)) * ArmPerLeg;
            if (Array.ConvertAll(body.arms.Tips, tip => Limb(rig, body.arms.Fork, tip, armLength)) is not [{ } first, { } second])
                return null;
            var neck = rig.Between(body.chest, body.head);
            var head = neck.FirstOrDefault(
                joint => rig.Names[joint].IsHead,
                neck[Math.Min(neck.Count, neck.Count > 3 || rig.Lengths[neck[0]] == 0 ? 3 : 2) - 1]);
            SourceLimb[] sided = IsLeftOf(rig, one, other) ? [one, other] : [other, one];
            return new Anatomy(
                body.legs.Fork, body.arms.Fork,
                neck.Contains(head) && head != neck[0] ? rig.Joints[head].Parent : head,
                head, sided,
                SideAgreement(rig, sided, first, second) > 0 ? [first, second] : [second, first]);
        }).FirstOrDefault();
    }

    /// <summary>The tips of the longest branches, each measured from where it leaves a longer one.</summary>
    private static List<int> Branches(SourceRig rig)
    {
        var counted = rig.Joints.Select((_, joint) => !rig.Names[joint].IsAccessory).ToArray();
        var (tips, covered, reach) = (new List<int>(), new bool[rig.Joints.Count], new float[rig.Joints.Count]);
        while (tips.Count < BranchesTried)
        {
            foreach (var (index, joint) in rig.Joints.Index())
            {
                // Thumbs and outer fingers count for less, so that a hand ends in its middle finger.
                var length = (rig.Lengths[index] + (joint.End?.Length() ?? 0) + 1e-6f) * (rig.Names[index].IsDigit ? 0.3f : 1);
                reach[index] = covered[index] || joint.Parent < 0 ? 0 : reach[joint.Parent] + length;
            }

            var tip = Enumerable.Range(0, reach.Length).MaxBy(joint => counted[joint] ? reach[joint] : 0);
            if (reach[tip] == 0 || !counted[tip])
                break;
            tips.Add(tip);
            rig.PathTo(tip).ForEach(joint => covered[joint] = true);
        }

        return tips;
    }

    /// <summary>The three joints on a branch that best make two rigid bones of like length.</summary>
    private static SourceLimb? Limb(SourceRig rig, int fork, int tip, float likelyLength)
    {
        var path = rig.Between(fork, tip).Take(LongestLimbJoints).ToList();
        var spans = path.Select(one => path.ConvertAll(other => rig.Distance(one, other))).ToList();
        float Slack(int from, int to) => path[(from + 1)..(to + 1)].Sum(joint => rig.Lengths[joint]) / spans[from][to] - 1;
        // Of coincident joints, the last is the one that rotates the next bone.
        var places = Enumerable.Range(0, path.Count)
            .Where(at => at + 1 == path.Count || spans[at][at + 1] > likelyLength * 1e-3f).ToList();
        bool Named(int at, Func<JointName, bool> test) =>
            path.Where((_, other) => spans[at][other] <= likelyLength * 1e-3f).Any(joint => test(rig.Names[joint]));
        return (
            from upper in places
            from middle in places
            from end in places
            where upper < middle && middle < end && spans[upper][middle] > 0 && spans[middle][end] > 0
            let balance = Math.Abs(MathF.Log(spans[upper][middle] / spans[middle][end]))
            let size = Math.Abs(MathF.Log((spans[upper][middle] + spans[middle][end]) / likelyLength))
            let hints = (Named(middle, name => name.IsKneeOrElbow) ? 0.3f : 0) +
                (Named(end, name => name.IsAnkleOrWrist) ? 0.15f : 0)
            // A limb starts away from the middle of the body. What starts there is a collar bone or half of the pelvis.
            let central = rig.Distance(fork, path[upper]) < likelyLength * 0.05f ? 1 : 0
            orderby central + balance + size + 10 * (Slack(upper, middle) + Slack(middle, end)) + 0.05f * (end - upper) - hints
            select new SourceLimb(path[upper], path[middle], path[end], tip)).FirstOrDefault();
    }

    /// <summary>Knees bend forwards and toes point forwards. Names decide only if neither shows.</summary>
    private static bool IsLeftOf(SourceRig rig, SourceLimb one, SourceLimb other)
    {
        var length = rig.Distance(one.Upper, one.End);
        var evidence = rig.Samples.Average(world => new[] { one, other }.Average(leg =>
        {
            var (hip, knee, ankle) = (world[leg.Upper].Position, world[leg.Middle].Position, world[leg.End].Position);
            var toes = world[leg.Tip].Apply(rig.Joints[leg.Tip].End ?? Vector3.Zero);
            var forward = Vector3.Cross(world[one.Upper].Position - world[other.Upper].Position, hip - ankle);
            return Vector3.Dot(knee - ankle + toes - ankle, forward) / (forward.Length() * length + 1e-12f);
        }));
        var named = rig.Names[one.Middle].Side - rig.Names[other.Middle].Side;
        return Math.Abs(evidence) > 0.04f || named == 0 ? evidence > 0 : named > 0;
    }

    /// <summary>Positive if <paramref name="one"/> is on the left leg's side of <paramref name="other"/>.</summary>
    private static float SideAgreement(SourceRig rig, SourceLimb[] legs, SourceLimb one, SourceLimb other) =>
        rig.Samples.Sum(world => Vector3.Dot(
            world[legs[0].Upper].Position - world[legs[1].Upper].Position,
            world[one.Upper].Position - world[other.Upper].Position));
}
