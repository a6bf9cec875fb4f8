"""Imports a GLB and a BVH, and prints where Blender puts their joints and the skinned mesh, in metres with Y up."""
import builtins
import json
import sys

import bpy
import numpy

glb, bvh, frame = sys.argv[sys.argv.index("--") + 1:]

# Debian 12's Blender 3.4 predates its NumPy and its Python, which dropped these two spellings.
numpy.bool = bool
plain_open = builtins.open
builtins.open = lambda file, mode="r", *more, **named: plain_open(file, mode.replace("U", ""), *more, **named)

bpy.ops.wm.read_factory_settings(use_empty=True)
scene = bpy.context.scene
scene.render.fps = 30


def place(point):
    return [point.x, point.z, -point.y]


def joints(armature):
    return {bone.name: place(armature.matrix_world @ bone.head) for bone in armature.pose.bones}


bpy.ops.import_scene.gltf(filepath=glb)
avatar = next(each for each in scene.objects if each.type == "ARMATURE")
bpy.ops.import_anim.bvh(filepath=bvh, global_scale=0.01)
motion = bpy.context.object
# Blender starts a BVH at frame 1, and a glTF animation at frame 0.
scene.frame_set(int(frame) + 1)
motion_joints = joints(motion)
scene.frame_set(int(frame))
person = scene.objects["person"].evaluated_get(bpy.context.evaluated_depsgraph_get())
print("POSES", json.dumps({
    "glb": joints(avatar),
    "bvh": motion_joints,
    "vertices": [place(person.matrix_world @ vertex.co) for vertex in person.data.vertices][::20],
    "texture": list(bpy.data.images[0].size),
}))
