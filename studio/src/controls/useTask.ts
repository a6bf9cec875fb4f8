import { useSignal } from "@preact/signals";
import { messageOf } from "../api/http";

/** Runs one piece of work at a time, and keeps the message of its failure. */
export function useTask() {
  const isBusy = useSignal(false);
  const fault = useSignal<string | null>(null);
  const run = (work: () => Promise<unknown>) => {
    if (isBusy.value) return;
    isBusy.value = true;
    fault.value = null;
    work()
      .catch((cause: unknown) => (fault.value = messageOf(cause)))
      .finally(() => (isBusy.value = false));
  };
  return { isBusy: isBusy.value, fault: fault.value, run };
}
