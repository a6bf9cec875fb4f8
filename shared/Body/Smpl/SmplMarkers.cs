namespace Reenact.Body;

/// <summary>Finds the <see cref="Marker"/>s, which an SMPL file does not name.</summary>
internal static class SmplMarkers
{
    private const int SmplVertices = 6890;

    // A mesh of SMPL's size is taken to be SMPL's if all the published vertices are this near to where geometry puts them.
    private const float AgreementMetres = 0.05f;

    // The head's own vertices end somewhere on the neck, so its box starts this far below the tip of the nose.
    private const float BelowNoseMetres = 0.02f;

    /// <summary>The vertex indices that the smplx package gives for OpenPose's points.</summary>
    private static readonly (Marker Marker, int Vertex)[] Published =
    [
        (Marker.Nose, 332), (Marker.LeftEye, 2800), (Marker.RightEye, 6260), (Marker.LeftEar, 583), (Marker.RightEar, 4071),
        (Marker.LeftHeel, 3387), (Marker.RightHeel, 6787),
    ];

    private static readonly (int[] Joints, Marker[] Markers)[] Extremities =
    [
        ([Joint.LeftAnkle, Joint.LeftFoot], [Marker.LeftHeel, Marker.LeftToe]),
        ([Joint.RightAnkle, Joint.RightFoot], [Marker.RightHeel, Marker.RightToe]),
        ([Joint.LeftWrist, Joint.LeftHand], [Marker.LeftIndexKnuckle, Marker.LeftLittleKnuckle]),
        ([Joint.RightWrist, Joint.RightHand], [Marker.RightIndexKnuckle, Marker.RightLittleKnuckle]),
    ];

    /// <summary>
    /// Each marker keeps the relative position that it has on the built-in body, within the bounding box of
    /// its head, hand or foot.
    /// </summary>
    /// <param name="model">In the same bind pose as <paramref name="builtIn"/>.</param>
    public static int[] Find(BodyModel model, BodyModel builtIn)
    {
        var markers = new int[builtIn.Markers.Length];
        foreach (var (joints, wanted) in Extremities)
        {
            var (known, part) = (Part.Of(builtIn, joints), Part.Of(model, joints));
            foreach (var marker in wanted)
                markers[(int)marker] =
                    part.Nearest(part.Low + (known.Position(builtIn[marker]) - known.Low) / known.Size * part.Size);
        }

        var (knownHead, head) = (Part.Of(builtIn, [Joint.Head]), Part.Of(model, [Joint.Head]));
        var knownNose = knownHead.Position(builtIn[Marker.Nose]);
        var nose = head.Position(head.Vertices.MaxBy(vertex => head.Position(vertex).Z));
        var scale = head.Above(nose.Y - BelowNoseMetres).Size / knownHead.Above(knownNose.Y - BelowNoseMetres).Size;
        for (var marker = Marker.Nose; marker <= Marker.Chin; marker++)
            markers[(int)marker] = head.Nearest(nose + (knownHead.Position(builtIn[marker]) - knownNose) * scale);

        bool Agrees((Marker Marker, int Vertex) point) =>
            Vector3.Distance(model.Template[point.Vertex], model.Template[markers[(int)point.Marker]]) < AgreementMetres;
        if (model.Template.Length == SmplVertices && Published.All(Agrees))
            Array.ForEach(Published, point => markers[(int)point.Marker] = point.Vertex);
        return markers;
    }

    /// <summary>The vertices that follow some joints, in the axes of the first.</summary>
    private sealed record Part(Vector3[] Template, Quaternion ToJointSpace, int[] Vertices)
    {
        public Vector3 Low => Vertices.Select(Position).Aggregate(Vector3.Min);

        public Vector3 Size => Vertices.Select(Position).Aggregate(Vector3.Max) - Low;

        public static Part Of(BodyModel model, int[] joints)
        {
            var rig = model.Rig([]);
            int[] vertices =
                [.. Enumerable.Range(0, rig.Weights.Length).Where(vertex => joints.Contains(rig.Weights[vertex].JointAt(0)))];
            if (vertices.Length == 0)
                throw new InvalidDataException($"has weights that give the {Joint.Names[joints[0]]} joint no skin");
            var bound = rig.Skeleton.ForwardKinematics(rig.BindPose)[joints[0]];
            return new(model.Template, Quaternion.Conjugate(bound.Rotation), vertices);
        }

        public Vector3 Position(int vertex) => Vector3.Transform(Template[vertex], ToJointSpace);

        public Part Above(float height) =>
            this with { Vertices = Array.FindAll(Vertices, vertex => Position(vertex).Y > height) };

        public int Nearest(Vector3 position) => Vertices.MinBy(vertex => Vector3.DistanceSquared(Position(vertex), position));
    }
}
