import { useEffect, useState } from "preact/hooks";
import type { Format, Job } from "../api/types";
import { Icon } from "../controls/Icon";
import { Notice } from "../controls/Notice";
import { useTask } from "../controls/useTask";
import { outputsOf } from "../state/jobs";
import { fileSize, percent } from "../wording";
import { exportOf, FORMATS, startExport } from "./formats";
import { isTransparent } from "./media";
import { download } from "./saving";

export function Downloads({ job, take }: { job: Job; take: number }) {
  return (
    <section class="stack tight">
      <h2>{job.options.takes > 1 ? `Download take ${take + 1}` : "Download"}</h2>
      <div class="formats">
        {(Object.keys(FORMATS) as Format[]).map((format) => (
          <Download key={format} job={job} take={take} format={format} />
        ))}
      </div>
      <small>
        A format with no size yet is made when you choose it.
        {isTransparent(job) && " MP4, HLS and JPEG cannot be transparent, and get the studio background."}
      </small>
    </section>
  );
}

function Download({ job, take, format }: { job: Job; take: number; format: Format }) {
  const task = useTask();
  const [awaitedTake, setAwaitedTake] = useState<number | null>(null);
  const outputs = outputsOf(job, format, take);
  const making = exportOf(job, format);
  const isMaking = outputs.length === 0 && making?.finishedAt === null;
  useEffect(() => {
    if (awaitedTake === null || outputs.length === 0 || task.isBusy) return;
    const awaited = outputsOf(job, format, awaitedTake);
    setAwaitedTake(null);
    task.run(() => download(awaited));
  });
  const choose = () => {
    setAwaitedTake(take);
    if (outputs.length === 0 && !isMaking) task.run(() => startExport(job, format));
  };

  const { name, use } = FORMATS[format];
  const bytes = outputs.reduce((sum, output) => sum + output.bytes, 0);
  const fault = task.fault ?? (outputs.length === 0 && awaitedTake !== null && making?.error?.message);
  return (
    <>
      <button class={`format ${bytes > 0 ? "ready" : ""}`} onClick={choose}>
        <strong>{name}</strong>{" "}
        <span class="row" aria-busy={isMaking}>
          {isMaking ? (
            percent(making.progress)
          ) : (
            <>
              {bytes > 0 && fileSize(bytes)}
              <Icon name="download" />
            </>
          )}
        </span>{" "}
        <small>{use}</small>
      </button>
      {fault && <Notice kind="error">{fault}</Notice>}
    </>
  );
}
