import { gateway, linkTo } from "../api/gateway";
import { request } from "../api/http";
import type { Format, Job, Output } from "../api/types";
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

export async function download([first, media]: Output[]) {
  if (!first) return;
  if (!media) {
    save(linkTo(first), first.name);
    return;
  }

  // HLS is a playlist and its media. As served, the playlist holds a link that expires; saved, it names the file beside it.
  const savedName = (output: Output) => `${linkTo(output).split("/")[2] ?? ""}-${output.name}`;
  const playlist = (await (await request("GET", linkTo(first))).text()).replace(/^[^#\n].*$/gm, savedName(media));
  save(URL.createObjectURL(new Blob([playlist], { type: "application/vnd.apple.mpegurl" })), savedName(first));
  save(linkTo(media), savedName(media));
}

function save(href: string, name: string) {
  Object.assign(document.createElement("a"), { href, download: name }).click();
}
