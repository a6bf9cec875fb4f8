import { computed, signal } from "@preact/signals";
import { gateway } from "../api/gateway";
import { hasStatus, messageOf } from "../api/http";
import type { Findings } from "../api/types";
import { tooLarge, PHOTO_MEGABYTES } from "./limits";

export type Photo = { file: File } & (
  | { state: "checking" }
  | { state: "checked"; findings: Findings; person: number | null }
  | { state: "refused"; message: string }
  // The check itself failed, which says nothing against the photo.
  | { state: "unchecked"; message: string }
);

export const photo = signal<Photo | null>(null);

export const chosenPerson = computed(() => {
  const now = photo.value;
  return now?.state === "checked" ? now.findings.people[(now.person ?? 1) - 1] : undefined;
});

/** Why no video can be made of the photo, or of the person chosen in it. */
export const photoFault = computed(() => {
  const now = photo.value;
  if (now?.state === "refused") return now.message;
  return now?.state === "checked" ? (now.findings.error ?? chosenPerson.value?.error)?.message : undefined;
});

let checking = new AbortController();
let used: File | undefined;

export async function choosePhoto(file: File) {
  dropCheck();
  const refusal = tooLarge(file, PHOTO_MEGABYTES);
  photo.value = refusal ? { file, state: "refused", message: refusal } : { file, state: "checking" };
  if (refusal) return;
  const { signal: stop } = checking;
  try {
    const findings = await gateway.checkPhoto(file, stop);
    photo.value = { file, state: "checked", findings, person: findings.person };
  } catch (fault) {
    const isAtFault = hasStatus(fault, 400) || hasStatus(fault, 413);
    if (!stop.aborted) photo.value = { file, state: isAtFault ? "refused" : "unchecked", message: messageOf(fault) };
  }
}

export function choosePerson(person: number) {
  if (photo.value?.state === "checked") photo.value = { ...photo.value, person };
}

/** Keeps the avatar that the check prepared, for the job's exports and further takes. */
export function markPhotoUsed() {
  used = photo.value?.file;
}

/** Frees the worker from a photo that is no longer wanted. A check that stays behind expires by itself. */
function dropCheck() {
  checking.abort();
  checking = new AbortController();
  const last = photo.value;
  if (last?.state === "checked" && last.file !== used) gateway.deleteCheck(last.findings.id).catch(() => undefined);
}
