import { linkTo } from "../api/gateway";
import { request } from "../api/http";
import type { Output } from "../api/types";

// Long enough for the browser to have read a large archive from memory.
const KEEP_ARCHIVE_MS = 300_000;

/** Saves one take's files of one format. HLS has two, and browsers block a second download, so those are zipped. */
export async function download([first, media]: Output[]) {
  if (!first) return;
  if (!media) {
    save(linkTo(first), first.name);
    return;
  }

  const { strToU8, zipSync } = await import("fflate");
  // As served, the playlist names its media by a link that expires.
  const playlist = (await (await request("GET", linkTo(first))).text()).replace(/^[^#\n].*$/gm, media.name);
  const bytes = new Uint8Array(await (await request("GET", linkTo(media))).arrayBuffer());
  const archive = zipSync({ [first.name]: strToU8(playlist), [media.name]: bytes }, { level: 0 });
  const url = URL.createObjectURL(new Blob([archive], { type: "application/zip" }));
  save(url, first.name.replace(/\.m3u8$/, "-hls.zip"));
  setTimeout(() => URL.revokeObjectURL(url), KEEP_ARCHIVE_MS);
}

function save(href: string, name: string) {
  Object.assign(document.createElement("a"), { href, download: name }).click();
}
