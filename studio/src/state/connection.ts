import { signal } from "@preact/signals";
import { gateway } from "../api/gateway";
import { hasStatus, messageOf } from "../api/http";
import { keepKey, key, needsKey } from "../api/key";
import type { Action } from "../api/types";
import { loadJobs } from "./jobs";
import { startTimeline } from "./timeline";

export const actions = signal<Action[]>([]);
export const connectionFault = signal<string | null>(null);

export async function connect() {
  connectionFault.value = null;
  try {
    actions.value = await gateway.actions();
    startTimeline(actions.value);
    await loadJobs(null);
  } catch (fault) {
    if (!hasStatus(fault, 401)) connectionFault.value = messageOf(fault);
  }
}

export async function signIn(given: string, onThisDevice: boolean) {
  const unknown = new Error("This server doesn't know that key; check it for a missing character.");
  // A header cannot carry anything else.
  if (!/^[ -~]+$/.test(given)) throw unknown;
  key.value = given;
  await gateway.list(null).catch((fault: unknown) => {
    key.value = null;
    throw hasStatus(fault, 401) ? unknown : fault;
  });
  keepKey(given, onThisDevice);
  needsKey.value = false;
  await connect();
}

/** Reloading leaves nothing of this key's photos and jobs on the page. */
export function signOut() {
  keepKey(null);
  location.reload();
}
