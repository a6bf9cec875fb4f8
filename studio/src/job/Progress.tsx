import type { Job, Stage } from "../api/types";
import { Icon } from "../controls/Icon";
import { Notice } from "../controls/Notice";
import { percent } from "../wording";
import { isBadInput } from "./faults";

const STAGES: [Stage, string, string][] = [
  ["reconstruction", "Reconstruction", "Builds a 3D avatar from the photo"],
  ["motion", "Motion", "Works out the performance"],
  ["deformation", "Deformation", "Moves the body, clothes and hair"],
  ["rendering", "Rendering", "Draws each frame"],
  ["encoding", "Encoding", "Writes the files"],
];

const HEADINGS = {
  queued: "Waiting for a free worker",
  processing: "Making your video",
  succeeded: "Your video is ready",
  failed: "The video could not be made",
  canceled: "This video was cancelled",
};

function outlook(place: number | null, seconds: number) {
  const time =
    seconds < 90 ? `About ${Math.ceil(seconds / 5) * 5} seconds left.` : `About ${Math.round(seconds / 60)} minutes left.`;
  return place !== null && place > 1 ? `Number ${place} in line. ${time}` : time;
}

export function Progress({ job }: { job: Job }) {
  const next = STAGES.find(([stage]) => job.stages[stage] < 1)?.[0];
  return (
    <div class="progress stack">
      <div class="row">
        <h2>{HEADINGS[job.status]}</h2>
        {job.status === "processing" && <strong class="end">{percent(job.progress)}</strong>}
      </div>
      {job.secondsLeft !== null && <p class="quiet">{outlook(job.place, job.secondsLeft)}</p>}
      {job.error && <Notice kind="error">{job.error.message}</Notice>}
      {isBadInput(job) && (
        <a class="button" href="#/">
          Change the photo or the options
        </a>
      )}
      <ol>
        {STAGES.map(([stage, name, task]) => {
          const share = job.stages[stage];
          const isAtWork = job.status === "processing" && share < 1 && (share > 0 || stage === next);
          return (
            <li key={stage} class={share === 1 ? "done" : undefined}>
              <span class="mark" aria-busy={isAtWork}>
                {share === 1 && <Icon name="check" />}
              </span>
              <span>
                <strong>{name}</strong> <small>{task}</small>
              </span>
              <progress aria-label={name} value={share} />
            </li>
          );
        })}
      </ol>
      {job.finishedAt === null && <small>You can leave this page. The video will be in your library.</small>}
    </div>
  );
}
