import { signal } from "@preact/signals";
import { stored } from "../state/stored";

const forThisTab = stored("sessionStorage", "key");
const forThisDevice = stored("localStorage", "key");

export const key = signal(forThisTab.read() ?? forThisDevice.read());

/** Whether the server has refused the key that we have, or the lack of one. */
export const needsKey = signal(false);

export function keepKey(value: string | null, onThisDevice = false) {
  key.value = value;
  forThisTab.write(onThisDevice ? null : value);
  forThisDevice.write(onThisDevice ? value : null);
}
