import { computed, signal } from "@preact/signals";
import { gateway } from "../api/gateway";
import type { Fields, Job } from "../api/types";
import { remember } from "./jobs";
import { MEDIA_MEGABYTES, PHOTO_MEGABYTES, tooLarge } from "./limits";
import { asMetadata } from "./notes";
import { markPhotoUsed, photo, photoFault } from "./photo";
import { clips } from "./timeline";

const SHAPES = { "9:16": [9, 16], "1:1": [1, 1], "16:9": [16, 9] } as const;

/** What the next job asks for, besides its photo and its timeline. */
export const draft = {
  source: signal<"actions" | "file">("actions"),
  motion: signal<File | null>(null),
  shape: signal<keyof typeof SHAPES | "photo">("9:16"),
  background: signal<"studio" | "photo" | "colour" | "picture" | "transparent">("studio"),
  colour: signal("#00b140"),
  picture: signal<File | null>(null),
  camera: signal<"" | "fixed" | "follow" | "orbit">(""),
  takes: signal(1),
  shorterSide: signal(720),
  audio: signal<File | null>(null),
  loop: signal(false),
  seed: signal(""),
};

const motion = computed(() => (draft.source.value === "file" ? draft.motion.value : null));
const picture = computed(() => (draft.background.value === "picture" ? draft.picture.value : null));

/** Undefined while it depends on a photo whose shape is not known. */
export const size = computed(() => {
  const found = photo.value?.state === "checked" ? photo.value.findings : undefined;
  const shape = draft.shape.value === "photo" ? found && ([found.width, found.height] as const) : SHAPES[draft.shape.value];
  if (!shape) return undefined;
  // A panorama gets no more pixels than 16:9 does.
  const scale = draft.shorterSide.value * Math.min(1 / Math.min(...shape), 16 / 9 / Math.max(...shape));
  return shape.map((side) => Math.max(16, 2 * Math.round((side * scale) / 2))).join("x");
});

/** What must be done before the job can be submitted. */
export const lack = computed(() => {
  if (!photo.value) return "Add a photo first.";
  if (photoFault.value) return "This photo won't do; choose another.";
  if (draft.source.value === "file" && !motion.value) return "Add a video or a BVH file to copy.";
  if (draft.background.value === "picture" && !picture.value) return "Add a picture for the background.";
  const files = [
    [motion.value, MEDIA_MEGABYTES],
    [draft.audio.value, MEDIA_MEGABYTES],
    [picture.value, PHOTO_MEGABYTES],
  ] as const;
  return files.map(([file, megabytes]) => file && tooLarge(file, megabytes)).find(Boolean);
});

function actionFields(): Fields {
  if (motion.value) return { motion: motion.value };
  const [only, second] = clips.value;
  const chain = clips.value.map((clip) => `${clip.action}:${clip.seconds}`).join(",");
  const loop = draft.loop.value ? "true" : undefined;
  return second ? { action: chain, loop } : { action: only?.action, seconds: only?.seconds, loop };
}

const submissions = signal(0);

// The key changes with the draft and after each job. So a second click after a lost answer makes no second job.
const submission = computed(() => {
  const background = draft.background.value;
  const fields: Fields = {
    image: photo.value?.file,
    person: (photo.value?.state === "checked" ? photo.value.person : null) ?? undefined,
    ...actionFields(),
    size: size.value,
    background: picture.value ?? (background === "colour" ? draft.colour.value : background),
    camera: background === "photo" ? undefined : draft.camera.value,
    takes: draft.takes.value,
    seed: draft.seed.value,
    audio: draft.audio.value ?? undefined,
    // What the job's page shows at once: the video, its poster and the avatar.
    formats: background === "transparent" ? "webm,glb" : "mp4,jpg,glb",
    metadata: asMetadata({ photo: photo.value?.file.name, motion: motion.value?.name }),
  };
  return { fields, idempotencyKey: `studio-${submissions.value}-${crypto.getRandomValues(new Uint32Array(4)).join("-")}` };
});

export async function submitDraft(onProgress: (share: number) => void): Promise<Job> {
  const { fields, idempotencyKey } = submission.value;
  const job = await gateway.submit(fields, { idempotencyKey, onProgress });
  submissions.value++;
  markPhotoUsed();
  remember(job);
  return job;
}
