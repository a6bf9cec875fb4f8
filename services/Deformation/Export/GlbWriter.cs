using System.Runtime.InteropServices;
using Reenact.Body;
using Reenact.Graphics;
using SharpGLTF.Memory;
using SharpGLTF.Schema2;
using SharpGLTF.Transforms;
using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.Formats.Png;
using RigidTransform = Reenact.Body.RigidTransform;

namespace Reenact.Deformation;

/// <summary>Writes an avatar as binary glTF: one textured, skinned mesh and one animation. glTF's axes are our own.</summary>
internal static class GlbWriter
{
    private const int TextureQuality = 92;

    // Cloth and skin have next to no gloss, and the photo holds its own highlights.
    private const float Roughness = 0.9f;

    public static void Write(Stream output, Avatar avatar, MotionClip performance)
    {
        var model = ModelRoot.CreateModel();
        model.Asset.Generator = "Reenact (synthetic media, made from a photo)";
        var scene = model.DefaultScene = model.UseScene(0);
        var joints = AddSkeleton(scene, avatar.Rig);
        var person = scene.CreateNode("person");
        person.Mesh = AddMesh(model, avatar);
        var skin = model.CreateSkin("skeleton");
        var bindPose = avatar.Rig.Skeleton.ForwardKinematics(avatar.Rig.BindPose);
        skin.BindJoints([.. joints.Zip(bindPose, (node, bound) => (node, InverseBindMatrix(bound)))]);
        person.Skin = skin;
        Animate(model.CreateAnimation("performance"), joints, performance.Frames);
        output.Write(model.WriteGLB());
    }

    private static Matrix4x4 InverseBindMatrix(RigidTransform bound)
    {
        var inverse = bound.Inverse();
        return Matrix4x4.CreateFromQuaternion(Quaternion.Normalize(inverse.Rotation)) with { Translation = inverse.Position };
    }

    /// <summary>At rest, the joints stand in the bind pose.</summary>
    private static Node[] AddSkeleton(Scene scene, Rig rig)
    {
        var (nodes, rest) = (new Node[Joint.Count], rig.Skeleton.Rest);
        for (var joint = 0; joint < Joint.Count; joint++)
        {
            var parent = Joint.Parents[joint];
            nodes[joint] = parent < 0 ? scene.CreateNode(Joint.Names[joint]) : nodes[parent].CreateNode(Joint.Names[joint]);
            nodes[joint].LocalTransform = new AffineTransform(
                Quaternion.Normalize(rig.BindPose.Rotations[joint]), parent < 0 ? rig.BindPose.Root : rest[joint] - rest[parent]);
        }

        return nodes;
    }

    private static Mesh AddMesh(ModelRoot model, Avatar avatar)
    {
        var (mesh, surface, sheer) = (model.CreateMesh("person"), avatar.Surface, 3 * avatar.Surface.FirstTranslucent);
        AddPrimitive(mesh, avatar, ..sheer).Material = AddMaterial(model, "person", surface.Texture, AlphaMode.OPAQUE);
        if (surface.TranslucentTriangles > 0)
            AddPrimitive(mesh, avatar, sheer..).Material = AddMaterial(model, "hair", HairAlone(surface), AlphaMode.BLEND);
        return mesh;
    }

    /// <summary>The atlas with all but the hair cleared, which keeps its PNG small.</summary>
    private static Picture HairAlone(Surface surface)
    {
        const int Gutter = 4;
        var (whole, hair) = (surface.Texture, new Picture(surface.Texture.Width, surface.Texture.Height));
        var size = new Vector2(whole.Width, whole.Height);
        foreach (var corners in surface.TexCoords[(3 * surface.FirstTranslucent)..].Chunk(3))
        {
            var low = Vector2.Max(corners.Aggregate(Vector2.Min) * size - new Vector2(Gutter), Vector2.Zero);
            var high = Vector2.Min(corners.Aggregate(Vector2.Max) * size + new Vector2(Gutter), size);
            for (var y = (int)low.Y; y < (int)high.Y; y++)
                whole.Row(y)[(int)low.X..(int)high.X].CopyTo(hair.Row(y)[(int)low.X..]);
        }

        return hair;
    }

    private static MeshPrimitive AddPrimitive(Mesh mesh, Avatar avatar, Range corners)
    {
        var (model, rig, surface) = (mesh.LogicalParent, avatar.Rig, avatar.Surface);
        // A glTF vertex has one texture coordinate, so those on the atlas's seams are doubled.
        var indexOf = new OrderedDictionary<(int Vertex, Vector2 TexCoord), int>();
        int[] indices = [.. surface.Triangles[corners].Zip(surface.TexCoords[corners])
            .Select(corner => indexOf.TryAdd(corner, indexOf.Count) ? indexOf.Count - 1 : indexOf[corner])];
        var normals = Normals.Of(rig.Vertices, surface.Triangles);
        var weights = Array.ConvertAll(rig.Weights, Canonical);

        var primitive = mesh.CreatePrimitive();
        void Add<T>(string name, Func<(int Vertex, Vector2 TexCoord), T> value, DimensionType shape, EncodingType encoding)
            where T : unmanaged
        {
            var accessor = model.CreateAccessor();
            var view = model.UseBufferView(Bytes([.. indexOf.Keys.Select(value)]), 0, null, 0, BufferMode.ARRAY_BUFFER);
            accessor.SetVertexData(view, 0, indexOf.Count, new AttributeFormat(shape, encoding));
            primitive.SetVertexAccessor(name, accessor);
        }

        Add("POSITION", corner => rig.Vertices[corner.Vertex], DimensionType.VEC3, EncodingType.FLOAT);
        Add("NORMAL", corner => normals[corner.Vertex], DimensionType.VEC3, EncodingType.FLOAT);
        Add("TEXCOORD_0", corner => corner.TexCoord, DimensionType.VEC2, EncodingType.FLOAT);
        Add("JOINTS_0", corner => weights[corner.Vertex].PackedJoints, DimensionType.VEC4, EncodingType.UNSIGNED_BYTE);
        Add("WEIGHTS_0", corner => weights[corner.Vertex].Weights, DimensionType.VEC4, EncodingType.FLOAT);
        primitive.IndexAccessor = model.CreateAccessor();
        primitive.IndexAccessor.SetIndexData(
            model.UseBufferView(Bytes(indices), 0, null, 0, BufferMode.ELEMENT_ARRAY_BUFFER), 0, indices.Length,
            IndexEncodingType.UNSIGNED_INT);
        return primitive;
    }

    /// <summary>glTF wants no joint twice, no negative weight, and joint 0 in a slot that has no weight.</summary>
    private static SkinWeights Canonical(SkinWeights skin) =>
        SkinWeights.Heaviest([.. Enumerable.Range(0, Joint.Count).Select(joint => Math.Max(skin.WeightOf(joint), 0))]);

    private static Material AddMaterial(ModelRoot model, string name, Picture texture, AlphaMode alpha)
    {
        using var file = new MemoryStream();
        using var image = texture.AsImage();
        image.Save(file, alpha == AlphaMode.OPAQUE
            ? new JpegEncoder { Quality = TextureQuality, ColorType = JpegColorType.YCbCrRatio444 }
            : new PngEncoder());
        var material = model.CreateMaterial(name);
        material.InitializePBRMetallicRoughness();
        material.Alpha = alpha;
        // A skirt is a single layer, and its inside shows.
        material.DoubleSided = true;
        material.FindChannel("BaseColor")!.Value.SetTexture(
            0, model.UseImage(new(file.ToArray())), null, TextureWrapMode.CLAMP_TO_EDGE, TextureWrapMode.CLAMP_TO_EDGE,
            TextureMipMapFilter.LINEAR_MIPMAP_LINEAR, TextureInterpolationFilter.LINEAR);
        var channel = material.FindChannel("MetallicRoughness")!.Value;
        channel.SetFactor("MetallicFactor", 0);
        channel.SetFactor("RoughnessFactor", Roughness);
        return material;
    }

    private static void Animate(Animation animation, Node[] joints, Pose[] poses)
    {
        Dictionary<float, T> Samples<T>(Func<Pose, T> value) => poses.Index()
            .ToDictionary(frame => (float)frame.Index / MotionClip.FramesPerSecond, frame => value(frame.Item));

        animation.CreateTranslationChannel(joints[Joint.Pelvis], Samples(pose => pose.Root));
        for (var joint = 0; joint < Joint.Count; joint++)
        {
            // q and -q are one rotation, but an importer that blends the four numbers would spin from one to the other.
            var last = Quaternion.Identity;
            animation.CreateRotationChannel(joints[joint], Samples(pose =>
            {
                var rotation = Quaternion.Normalize(pose.Rotations[joint]);
                return last = Quaternion.Dot(rotation, last) < 0 ? -rotation : rotation;
            }));
        }
    }

    private static byte[] Bytes<T>(T[] values) where T : unmanaged => MemoryMarshal.AsBytes(values.AsSpan()).ToArray();
}
