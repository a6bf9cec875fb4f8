import { useSignal } from "@preact/signals";
import { gateway } from "../api/gateway";
import type { Job } from "../api/types";
import { Dialog } from "../controls/Dialog";
import { Icon } from "../controls/Icon";
import { IconButton } from "../controls/IconButton";
import { Notice } from "../controls/Notice";
import { useTask } from "../controls/useTask";
import { deleteJob, remember } from "../state/jobs";
import { asMetadata, notesOf } from "../state/notes";
import { addressOf, goTo } from "../state/route";
import { isBadInput } from "./faults";

const SEEDS = 100_000;

export function JobActions({ job }: { job: Job }) {
  const task = useTask();
  const isAsking = useSignal(false);
  const performAgain = async () => {
    const metadata = asMetadata({ ...notesOf(job), exportOf: undefined });
    const another = await gateway.remake(job.id, { seed: Math.floor(Math.random() * SEEDS), metadata });
    remember(another);
    goTo(addressOf(another.id));
  };
  const remove = async () => {
    isAsking.value = false;
    await deleteJob(job);
    goTo("#/jobs");
  };
  const [icon, label, act] =
    job.finishedAt === null
      ? (["close", "Cancel", () => gateway.cancel(job.id).then(remember)] as const)
      : job.status === "succeeded"
        ? (["again", "Another take", performAgain] as const)
        : (["again", "Try again", () => gateway.retry(job.id).then(remember)] as const);
  // A copied motion is the same whatever the seed, unless it is continued.
  const hasOtherTakes = job.options.action !== "" || job.options.continue;
  const isOffered = job.status === "succeeded" ? hasOtherTakes : !isBadInput(job);

  return (
    <>
      <div class="row end">
        {isOffered && (
          <button class="button" aria-busy={task.isBusy} onClick={() => task.run(act)}>
            <Icon name={icon} /> {label}
          </button>
        )}
        <IconButton icon="trash" label="Delete" onClick={() => (isAsking.value = true)} />
      </div>
      {task.fault && <Notice kind="error">{task.fault}</Notice>}
      {isAsking.value && (
        <Dialog title="Delete this video?" onClose={() => (isAsking.value = false)}>
          <p class="quiet">Its photo, its avatar and every file made from them are removed from the server for good.</p>
          <div class="row">
            <button class="button end" onClick={() => (isAsking.value = false)}>
              Keep it
            </button>
            <button class="button danger" onClick={() => task.run(remove)}>
              Delete it
            </button>
          </div>
        </Dialog>
      )}
    </>
  );
}
