import { useSignal } from "@preact/signals";
import { Choices } from "../controls/Choices";
import { Icon } from "../controls/Icon";
import { Notice } from "../controls/Notice";
import { useTask } from "../controls/useTask";
import { draft, lack, size, submitDraft } from "../state/draft";
import { addressOf, goTo } from "../state/route";
import { totalSeconds } from "../state/timeline";
import { percent, seconds } from "../wording";
import { Gallery } from "./Gallery";
import { MotionFile } from "./MotionFile";
import { PhotoPanel } from "./PhotoPanel";
import { SceneOptions } from "./SceneOptions";
import { Timeline } from "./Timeline";

export function CreatePage() {
  return (
    <div class="create">
      <h1 class="unseen">Create a video</h1>
      <section class="panel" aria-labelledby="photo">
        <header>
          <h2 id="photo">
            <span class="step">1</span> Photo
          </h2>
        </header>
        <PhotoPanel />
      </section>
      <section class="panel action-panel" aria-labelledby="action">
        <header>
          <h2 id="action">
            <span class="step">2</span> Action
          </h2>
          <Choices
            label="Where the motion comes from"
            hidesLabel
            options={
              [
                ["actions", "Gallery"],
                ["file", "Video or BVH"],
              ] as const
            }
            value={draft.source.value}
            onChange={(source) => (draft.source.value = source)}
          />
        </header>
        {draft.source.value === "file" ? (
          <MotionFile />
        ) : (
          <>
            <Gallery />
            <Timeline />
          </>
        )}
      </section>
      <section class="panel scene-panel" aria-labelledby="scene">
        <header>
          <h2 id="scene">
            <span class="step">3</span> Scene
          </h2>
        </header>
        <SceneOptions />
        <Submit />
      </section>
    </div>
  );
}

function Submit() {
  const task = useTask();
  const sent = useSignal(0);
  const wasTried = useSignal(false);
  const submit = () => {
    wasTried.value = lack.value !== undefined;
    if (!lack.value) task.run(async () => goTo(addressOf((await submitDraft((share) => (sent.value = share))).id)));
  };
  const fault = (wasTried.value && lack.value) || task.fault;
  const summary = [
    draft.source.value === "file" ? "As long as the file" : seconds(totalSeconds.value),
    size.value?.replace("x", " × "),
    draft.takes.value > 1 && `${draft.takes.value} takes`,
  ];

  return (
    <footer class="stack tight">
      <p class="consent">
        <Icon name="consent" /> Make sure that the person in the photo has given their consent.
      </p>
      {fault && <Notice kind="error">{fault}</Notice>}
      <button class="button primary large" aria-busy={task.isBusy} onClick={submit}>
        {task.isBusy ? `Uploading ${percent(sent.value)}` : "Make the video"}
      </button>
      <small class="centred">{summary.filter(Boolean).join(" · ")}</small>
    </footer>
  );
}
