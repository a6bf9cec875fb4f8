import type { Format, Job } from "../api/types";
import { Notice } from "../controls/Notice";
import { useTask } from "../controls/useTask";
import { percent } from "../wording";
import { exportOf, startExport } from "./formats";

/** Stands in for a view whose file the job didn't ask for, and offers to make it. */
export function Missing({ job, format, what }: { job: Job; format: Format; what: string }) {
  const task = useTask();
  const making = exportOf(job, format);
  const isMaking = making?.finishedAt === null;
  const fault = task.fault ?? making?.error?.message;
  return (
    <div class="empty">
      <p class="quiet">This job has no {what} that a browser can show yet.</p>
      <button class="button" aria-busy={isMaking} onClick={() => !isMaking && task.run(() => startExport(job, format))}>
        {isMaking ? `Making it: ${percent(making.progress)}` : `Make the ${what}`}
      </button>
      {fault && <Notice kind="error">{fault}</Notice>}
    </div>
  );
}
