namespace Reenact.Body;

/// <summary>Finds the <see cref="Marker"/>s, which an SMPL file does not name.</summary>
internal static class SmplMarkers
{
    private const int SmplVertices = 6890;

    // A mesh of SMPL's size is taken to be SMPL's if all the published vertices are this near to where geometry puts them.
    private const float AgreementMetres = 0.05f;

    // The head's own vertices end somewhere on the neck, so its box starts this far below the tip of the nose.
    private const float BelowNoseMetres = 0.02f;

    /// <summary>The vertex numbers that the smplx package gives for OpenPose's points.</summary>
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

    /// <summary>A marker keeps the place in the box round its head, hand or foot that it has on the built-in body.</summary>
    /// <param name="model">In the same bind pose as <paramref name="builtIn"/>.</param>
    public static int[] Find(BodyModel model, BodyModel builtIn)
    {
        var markers = new int[builtIn.Markers.Length];
        foreach (var (joints, wanted) in Extremities)
        {
            var (known, part) = (Part.Of(builtIn, joints), Part.Of(model, joints));
            foreach (var marker in wanted)
                markers[(int)marker] =
                    part.Nearest(part.Low + (known.Place(builtIn[marker]) - known.Low) / known.Size * part.Size);
        }

        var (knownHead, head) = (Part.Of(builtIn, [Joint.Head]), Part.Of(model, [Joint.Head]));
        var (knownNose, nose) =
            (knownHead.Place(builtIn[Marker.Nose]), head.Place(head.Vertices.MaxBy(vertex => head.Place(vertex).Z)));
        var scale = head.Above(nose.Y - BelowNoseMetres).Size / knownHead.Above(knownNose.Y - BelowNoseMetres).Size;
        for (var marker = Marker.Nose; marker <= Marker.Chin; marker++)
            markers[(int)marker] = head.Nearest(nose + (knownHead.Place(builtIn[marker]) - knownNose) * scale);

        bool Agrees((Marker Marker, int Vertex) point) =>
            Vector3.Distance(model.Template[point.Vertex], model.Template[markers[(int)point.Marker]]) < AgreementMetres;
        if (model.Template.Length == SmplVertices && Published.All(Agrees))
            Array.ForEach(Published, point => markers[(int)point.Marker] = point.Vertex);
        return markers;
    }

    /// <summary>The vertices that follow some joints, in the axes of the first.</summary>
    private sealed record Part(Vector3[] Template, Quaternion Unturn, int[] Vertices)
    {
        public Vector3 Low => Vertices.Select(Place).Aggregate(Vector3.Min);

        public Vector3 Size => Vertices.Select(Place).Aggregate(Vector3.Max) - Low;

        public static Part Of(BodyModel model, int[] joints)
        {
            var rig = model.Rig([]);
            int[] vertices =
                [.. Enumerable.Range(0, rig.Weights.Length).Where(vertex => joints.Contains(rig.Weights[vertex].JointAt(0)))];
            return vertices.Length > 0
                ? new(model.Template, Quaternion.Conjugate(rig.Skeleton.ForwardKinematics(rig.BindPose)[joints[0]].Rotation), vertices)
                : throw new InvalidDataException($"has weights that give the {Joint.Names[joints[0]]} joint no skin");
        }

        public Vector3 Place(int vertex) => Vector3.Transform(Template[vertex], Unturn);

        public Part Above(float height) => this with { Vertices = Array.FindAll(Vertices, vertex => Place(vertex).Y > height) };

        public int Nearest(Vector3 place) => Vertices.MinBy(vertex => Vector3.DistanceSquared(Place(vertex), place));
    }
}
