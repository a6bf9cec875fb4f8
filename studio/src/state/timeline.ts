import { computed, signal } from "@preact/signals";
import type { Action } from "../api/types";
import { LONGEST_SECONDS } from "./limits";

export interface Clip {
  id: number;
  action: string;
  seconds: number;
}

export const SHORTEST_SECONDS = 0.5;
const FIRST_SECONDS = 5;
const ADDED_SECONDS = 3;

export const clips = signal<Clip[]>([]);
export const selectedId = signal(0);

/** The clip that the gallery and the timeline's controls change. */
export const selected = computed(() => clips.value.find((clip) => clip.id === selectedId.value));

export const totalSeconds = computed(() => clips.value.reduce((sum, clip) => sum + clip.seconds, 0));

let lastId = 0;

export function startTimeline([first]: Action[]) {
  if (first && clips.value.length === 0) clips.value = [{ id: 0, action: first.name, seconds: FIRST_SECONDS }];
}

export function changeSelected(change: Partial<Clip>) {
  clips.value = clips.value.map((clip) => (clip === selected.value ? { ...clip, ...change } : clip));
}

export function setSeconds(wanted: number) {
  const room = LONGEST_SECONDS - totalSeconds.value + (selected.value?.seconds ?? 0);
  changeSelected({ seconds: Math.round(Math.max(SHORTEST_SECONDS, Math.min(wanted, room)) * 10) / 10 });
}

/** Adds an action that is not in the chain yet, where there is one. */
export function addClip(catalogue: Action[]) {
  const action = catalogue.find(({ name }) => clips.value.every((clip) => clip.action !== name)) ?? catalogue[0];
  if (!action) return;
  clips.value = [...clips.value, { id: ++lastId, action: action.name, seconds: ADDED_SECONDS }];
  selectedId.value = lastId;
}

export function moveSelected(place: number) {
  const clip = selected.value;
  if (!clip || place < 0) return;
  const others = clips.value.filter((other) => other !== clip);
  clips.value = [...others.slice(0, place), clip, ...others.slice(place)];
}

export function removeSelected() {
  const place = clips.value.findIndex((clip) => clip === selected.value);
  const neighbour = clips.value[place + 1] ?? clips.value[place - 1];
  if (!neighbour) return;
  clips.value = clips.value.filter((_, index) => index !== place);
  selectedId.value = neighbour.id;
}
