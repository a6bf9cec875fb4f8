import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { messageOf } from "../api/http";
import type { Job } from "../api/types";
import { Icon } from "../controls/Icon";
import { Notice } from "../controls/Notice";
import { follow, jobs } from "../state/jobs";
import { foreignMetadata, notesOf } from "../state/notes";
import { actionTitle, jobTitle, moment, seconds, statusOf } from "../wording";
import { Downloads } from "./Downloads";
import { JobActions } from "./JobActions";
import { Progress } from "./Progress";
import { Viewer } from "./Viewer";

export function JobPage({ id }: { id: string }) {
  const job = jobs.value.get(id);
  const take = useSignal(0);
  const fault = useSignal<string | null>(null);
  useEffect(() => {
    const leaving = new AbortController();
    follow(id, leaving.signal).catch((cause: unknown) => {
      if (!leaving.signal.aborted) fault.value = messageOf(cause);
    });
    return () => leaving.abort();
  }, [id, job?.attempt ?? 0]);
  // Shown only once the job has gone from the page's list.
  useEffect(() => {
    if (job) fault.value = "It has been deleted, or has expired.";
  }, [job === undefined]);

  if (!job) {
    return (
      <div class="empty">
        <h1>{fault.value ? "This video can't be shown" : "Looking for the video"}</h1>
        <p class="quiet">{fault.value}</p>
        <a class="button" href="#/jobs">
          Go to the library
        </a>
      </div>
    );
  }

  return (
    <div class="job">
      <header>
        <a class="button plain square" href="#/jobs" aria-label="Back to the library">
          <Icon name="left" />
        </a>
        <h1 class="one-line">{jobTitle(job)}</h1>
        <span class={`badge ${job.status}`} role="status">
          {statusOf(job)}
        </span>
        <JobActions job={job} />
      </header>
      <section class="panel viewer" aria-label="Result">
        {job.status === "succeeded" ? <Viewer job={job} take={take} /> : <Progress job={job} />}
      </section>
      <div class="panel">
        <div class="panel-body stack">
          {job.warnings.map((warning) => (
            <Notice key={warning} kind="warning">
              {warning}
            </Notice>
          ))}
          {job.status === "succeeded" && <Downloads job={job} take={take.value} />}
          <Details job={job} />
        </div>
      </div>
    </div>
  );
}

function Details({ job }: { job: Job }) {
  const { options, timings } = job;
  const backgrounds: Record<string, string> = { photo: "Original", file: "Picture" };
  const rows = {
    Photo: notesOf(job).photo,
    Length: `${seconds(options.seconds)} at ${options.fps} fps`,
    Size: `${options.width} × ${options.height}`,
    Background: backgrounds[options.background] ?? actionTitle(options.background),
    Camera: actionTitle(options.camera ?? "auto"),
    Seed: String(options.seed),
    Submitted: moment(job.submittedAt),
    "Made in": timings.total === undefined ? undefined : seconds(timings.total),
    "Kept until": job.expiresAt && moment(job.expiresAt),
    Metadata: foreignMetadata(job),
  };
  return (
    <section class="stack tight">
      <h2>Details</h2>
      <dl>
        {Object.entries(rows).map(
          ([name, value]) =>
            value && (
              <>
                <dt>{name}</dt>
                <dd>{value}</dd>
              </>
            ),
        )}
      </dl>
    </section>
  );
}
