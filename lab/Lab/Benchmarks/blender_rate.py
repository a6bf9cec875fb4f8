"""Prints how many frames a second Blender draws of an animated GLB, after a first frame that is not counted."""
import sys
import time

import bpy
import mathutils
import numpy

glb, engine, *numbers = sys.argv[sys.argv.index("--") + 1:]
frames, fps, width, height, focal, centre_x, centre_y, x, y, z = map(float, numbers)

# Debian 12's Blender 3.4 predates its NumPy, which dropped this spelling.
numpy.bool = bool
bpy.ops.wm.read_factory_settings(use_empty=True)
scene = bpy.context.scene
scene.render.fps = int(fps)
bpy.ops.import_scene.gltf(filepath=glb)

lens = bpy.data.cameras.new("lens")
lens.sensor_fit = "VERTICAL"
lens.lens = focal / height * lens.sensor_height
lens.shift_x, lens.shift_y = (width / 2 - centre_x) / height, (centre_y - height / 2) / height
scene.camera = bpy.data.objects.new("camera", lens)
scene.collection.objects.link(scene.camera)
scene.camera.location = (x, -z, y)
scene.camera.rotation_euler = mathutils.Euler((numpy.pi / 2, 0, 0))

scene.render.engine = engine
scene.render.resolution_x, scene.render.resolution_y, scene.render.resolution_percentage = int(width), int(height), 100
scene.display.shading.color_type = "TEXTURE"
# Eight samples a pixel, as ours has.
scene.display.render_aa = "8"
scene.eevee.taa_render_samples = 8

bpy.ops.render.render()
start = time.perf_counter()
for frame in range(int(frames)):
    scene.frame_set(int(fps) + 3 * frame)
    bpy.ops.render.render()
print("RATE", frames / (time.perf_counter() - start))
