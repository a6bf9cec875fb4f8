import { gateway } from "../api/gateway";
import type { Format, Job } from "../api/types";
import { exportsOf, remember } from "../state/jobs";
import { asMetadata } from "../state/notes";
import { isTransparent } from "./media";

export const FORMATS: Record<Format, { name: string; use: string; hasAlpha?: true }> = {
  mp4: { name: "MP4", use: "Plays everywhere" },
  webm: { name: "WebM", use: "For web pages", hasAlpha: true },
  mov: { name: "ProRes", use: "For editing", hasAlpha: true },
  png: { name: "PNG", use: "A picture a frame", hasAlpha: true },
  gif: { name: "GIF", use: "A loop for chat", hasAlpha: true },
  webp: { name: "WebP", use: "A lighter loop", hasAlpha: true },
  hls: { name: "HLS", use: "For streaming" },
  jpg: { name: "JPEG", use: "A poster" },
  glb: { name: "GLB", use: "The 3D avatar" },
  bvh: { name: "BVH", use: "The motion" },
};

/** The newest job that was started to make this format of a finished one. */
export const exportOf = (job: Job, format: Format) => exportsOf(job).find((other) => other.options.formats === format);

/** Has the server make the job again in another format. The same inputs and seed give the same frames. */
export async function startExport(job: Job, format: Format) {
  const background = isTransparent(job) && !FORMATS[format].hasAlpha ? "studio" : undefined;
  remember(await gateway.remake(job.id, { formats: format, background, metadata: asMetadata({ exportOf: job.id }) }));
}
