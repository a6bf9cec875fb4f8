import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { linkTo } from "../api/gateway";
import { needsKey } from "../api/key";
import type { Job } from "../api/types";
import { Icon } from "../controls/Icon";
import { Notice } from "../controls/Notice";
import { SilentClip } from "../controls/SilentClip";
import { useTask } from "../controls/useTask";
import { pictureOf, playableOf } from "../job/media";
import { library, loadJobs, nextCursor } from "../state/jobs";
import { foreignMetadata, notesOf } from "../state/notes";
import { addressOf } from "../state/route";
import { prefersStillness } from "../state/theme";
import { jobTitle, moment, percent, seconds, statusOf } from "../wording";

export function LibraryPage() {
  const task = useTask();
  const cursor = nextCursor.value;
  // Jobs also come from other browsers and programs. Without a key, the request is made again once there is one.
  useEffect(() => {
    if (!needsKey.value) task.run(() => loadJobs(null));
  }, [needsKey.value]);

  return (
    <div class="library stack">
      <header class="row">
        <h1>Library</h1>
        <a class="button primary end" href="#/">
          <Icon name="plus" /> New video
        </a>
      </header>
      <ul>
        {library.value.map((job) => (
          <Card key={job.id} job={job} />
        ))}
      </ul>
      {cursor === null && library.value.length === 0 && (
        <div class="empty">
          <Icon name="film" />
          <h2>No videos yet</h2>
          <p class="quiet">What you make is kept here, also after you close the page.</p>
        </div>
      )}
      {task.fault && !needsKey.value && <Notice kind="error">{task.fault}</Notice>}
      {cursor && (
        <button class="button" aria-busy={task.isBusy} onClick={() => task.run(() => loadJobs(cursor))}>
          Show older
        </button>
      )}
    </div>
  );
}

function Card({ job }: { job: Job }) {
  const [picture, video] = [pictureOf(job, 0), playableOf(job, 0)];
  const { takes, width, height } = job.options;
  const isPointedAt = useSignal(false);
  return (
    <li>
      <a
        class="card"
        href={addressOf(job.id)}
        onPointerEnter={() => (isPointedAt.value = !prefersStillness)}
        onPointerLeave={() => (isPointedAt.value = false)}
      >
        <span class={`thumbnail ${height > width ? "tall" : ""}`}>
          {/* A poster is the first frame, which looks the same in every video of one photo. */}
          {video ? (
            <SilentClip url={linkTo(video)} stillAt={Math.min(job.options.seconds / 2, 3)} isMoving={isPointedAt.value} />
          ) : picture ? (
            <img src={linkTo(picture)} alt="" loading="lazy" />
          ) : (
            <Icon name={job.error ? "alert" : "figure"} />
          )}
          <span class={`badge ${job.status === "succeeded" ? "" : job.status}`}>
            {job.status === "succeeded" ? seconds(job.options.seconds) : statusOf(job)}
            {job.status === "succeeded" && takes > 1 && ` · ${takes} takes`}
            {job.status === "processing" && ` ${percent(job.progress)}`}
          </span>
        </span>
        <strong class="one-line">{jobTitle(job)}</strong>
        <small class="one-line">{notesOf(job).photo ?? foreignMetadata(job)}</small>
        <small class="one-line">{moment(job.submittedAt)}</small>
      </a>
    </li>
  );
}
