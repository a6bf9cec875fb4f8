import { useSignal, type Signal } from "@preact/signals";
import { linkTo } from "../api/gateway";
import type { Job } from "../api/types";
import { Choices } from "../controls/Choices";
import { outputsOf } from "../state/jobs";
import { prefersStillness } from "../state/theme";
import { Comparison } from "./Comparison";
import { backdropOf, pictureOf, playableOf, takesOf } from "./media";
import { Missing } from "./Missing";
import { Turntable } from "./Turntable";

type View = "video" | "compare" | "avatar";

export function Viewer({ job, take }: { job: Job; take: Signal<number> }) {
  const view = useSignal<View>("video");
  const takes = takesOf(job);
  const canCompare = takes.length > 1 && playableOf(job, 0) !== undefined;
  const [avatar] = outputsOf(job, "glb", take.value);
  return (
    <>
      <header>
        <Choices<View>
          label="View"
          hidesLabel
          value={view.value}
          onChange={(chosen) => (view.value = chosen)}
          options={[["video", "Video"], ...(canCompare ? [["compare", "Compare takes"] as const] : []), ["avatar", "3D avatar"]]}
        />
        {takes.length > 1 && (
          <Choices
            label="Take"
            hidesLabel
            look="chips"
            value={take.value}
            onChange={(chosen) => (take.value = chosen)}
            options={takes.map((each) => [each, `Take ${each + 1}`] as const)}
          />
        )}
      </header>
      {view.value === "video" && <Player job={job} take={take.value} />}
      {view.value === "compare" && <Comparison job={job} chosen={take} />}
      {view.value === "avatar" &&
        (avatar ? <Turntable key={avatar.name} url={linkTo(avatar)} /> : <Missing job={job} format="glb" what="3D avatar" />)}
    </>
  );
}

function Player({ job, take }: { job: Job; take: number }) {
  const [video, picture] = [playableOf(job, take), pictureOf(job, take)];
  if (!video) return <Missing job={job} format="mp4" what="video" />;
  return (
    <div class="screen" style={{ "--aspect": job.options.width / job.options.height }}>
      <video
        class={backdropOf(job)}
        src={linkTo(video)}
        poster={picture && linkTo(picture)}
        aria-label={`Take ${take + 1}`}
        controls
        loop
        playsInline
        autoplay={!prefersStillness}
      />
    </div>
  );
}
