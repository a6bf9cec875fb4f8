import {
  AmbientLight,
  AnimationMixer,
  DirectionalLight,
  GridHelper,
  MathUtils,
  MeshLambertMaterial,
  PerspectiveCamera,
  Scene,
  SkinnedMesh,
  Vector3,
  WebGLRenderer,
  type MeshStandardMaterial,
  type Object3D,
} from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";
import { request } from "../api/http";

export interface AvatarScene {
  play(isPlaying: boolean): void;
  turnTo(degrees: number): void;
}

const AIM_METRES = 1;
const DISTANCE_METRES = 4.8;
const UP = new Vector3(0, 1, 0);

/** Shows an animated GLB until `leaving`, with a camera that goes wherever the avatar walks. */
export async function showAvatar(
  canvas: HTMLCanvasElement,
  url: string,
  onTurn: (degrees: number) => void,
  leaving: AbortSignal,
): Promise<AvatarScene> {
  const file = await new GLTFLoader().parseAsync(await (await request("GET", url, leaving)).arrayBuffer(), "");
  leaving.throwIfAborted();
  const renderer = openRenderer(canvas);
  const pelvis = prepare(file.scene);
  const mixer = new AnimationMixer(file.scene);
  for (const animation of file.animations) mixer.clipAction(animation).play();

  // The texture holds the photo's own light, so only a little is added to show the form.
  const camera = new PerspectiveCamera(30).add(new DirectionalLight(0xffffff, 0.9).translateX(2).translateZ(2));
  const floor = new GridHelper(4, 8, 0x888888, 0x888888);
  Object.assign(floor.material, { transparent: true, opacity: 0.35 });
  const scene = new Scene().add(file.scene, camera, floor, new AmbientLight(0xffffff, 2.5));
  camera.position.set(0, AIM_METRES + 0.4, DISTANCE_METRES);
  const controls = Object.assign(new OrbitControls(camera, canvas), { enablePan: false, minDistance: 1, maxDistance: 9 });
  controls.target.set(0, AIM_METRES, 0);
  controls.update();

  let [isPlaying, isStale, lastMs] = [false, true, performance.now()];
  controls.addEventListener("change", () => {
    isStale = true;
    onTurn(Math.round(MathUtils.radToDeg(controls.getAzimuthalAngle())));
  });
  const resizing = new ResizeObserver(() => {
    renderer.setSize(canvas.clientWidth, canvas.clientHeight, false);
    camera.aspect = canvas.clientWidth / canvas.clientHeight;
    camera.updateProjectionMatrix();
    isStale = true;
  });
  resizing.observe(canvas);
  renderer.setAnimationLoop((nowMs) => {
    mixer.update(isPlaying ? Math.max(0, nowMs - lastMs) / 1000 : 0);
    lastMs = nowMs;
    if (!isPlaying && !isStale) return;
    isStale = false;
    // The avatar stays in the middle, and the floor slides by whole squares under it.
    const { x, z } = file.scene.position.sub(pelvis.getWorldPosition(new Vector3()).setY(0));
    floor.position.set(x % 0.5, 0, z % 0.5);
    renderer.render(scene, camera);
  });
  leaving.addEventListener("abort", () => {
    resizing.disconnect();
    controls.dispose();
    renderer.setAnimationLoop(null);
    renderer.dispose();
    renderer.forceContextLoss();
  });

  return {
    play: (wanted) => (isPlaying = wanted),
    turnTo(degrees) {
      camera.position.applyAxisAngle(UP, MathUtils.degToRad(degrees) - controls.getAzimuthalAngle());
      controls.update();
      onTurn(degrees);
    },
  };
}

function openRenderer(canvas: HTMLCanvasElement): WebGLRenderer {
  try {
    const renderer = new WebGLRenderer({ canvas, alpha: true, antialias: true });
    renderer.setPixelRatio(Math.min(devicePixelRatio, 2));
    return renderer;
  } catch {
    throw new Error("This browser has WebGL turned off; download the GLB and open it in a 3D program instead.");
  }
}

/** Returns the root joint. */
function prepare(avatar: Object3D): Object3D {
  let root = avatar;
  avatar.traverse((part) => {
    if (!(part instanceof SkinnedMesh)) return;
    const { map, side } = part.material as MeshStandardMaterial;
    part.material = new MeshLambertMaterial({ map, side });
    // Its bounds are those of the first pose.
    part.frustumCulled = false;
    root = part.skeleton.bones[0] ?? avatar;
  });
  return root;
}
