import { useSignal, type Signal } from "@preact/signals";
import { useEffect, useRef } from "preact/hooks";
import { linkTo } from "../api/gateway";
import type { Job } from "../api/types";
import { IconButton } from "../controls/IconButton";
import { prefersStillness } from "../state/theme";
import { backdropOf, playableOf, takesOf } from "./media";

// Seeking shows as a stutter, so a take is pulled back only when it is further than this from the first.
const MOST_DRIFT_SECONDS = 0.12;

/** The columns and rows that show the videos largest. Both aspects are width over height. */
function gridFor(count: number, aspect: number, roomAspect: number) {
  const widthWith = (columns: number) => Math.min(roomAspect / columns, aspect / Math.ceil(count / columns));
  let best = 1;
  for (let columns = 2; columns <= count; columns++) {
    if (widthWith(columns) > widthWith(best)) best = columns;
  }
  return { "--columns": best, "--rows": Math.ceil(count / best) };
}

/** All takes side by side, on one clock. */
export function Comparison({ job, chosen }: { job: Job; chosen: Signal<number> }) {
  const grid = useRef<HTMLDivElement>(null);
  const isPlaying = useSignal(!prefersStillness);
  const time = useSignal(0);
  const room = useSignal(1);
  useEffect(() => {
    const resizing = new ResizeObserver(([box]) => (room.value = box ? box.contentRect.width / box.contentRect.height : 1));
    if (grid.current) resizing.observe(grid.current);
    return () => resizing.disconnect();
  }, []);
  const videos = () => [...(grid.current?.querySelectorAll("video") ?? [])];
  const sources = takesOf(job)
    .flatMap((take) => playableOf(job, take) ?? [])
    .map(linkTo);
  useEffect(() => {
    for (const video of videos()) {
      if (isPlaying.value) video.play().catch(() => undefined);
      else video.pause();
    }
  }, [isPlaying.value, sources[0]]);
  const seek = (to: number, drift = 0) => {
    time.value = to;
    for (const video of videos()) {
      if (Math.abs(video.currentTime - to) > drift) video.currentTime = to;
    }
  };
  const keepInStep = ({ currentTarget: first }: { currentTarget: HTMLVideoElement }) =>
    seek(first.currentTime, first.paused ? 0 : MOST_DRIFT_SECONDS);

  const { width, height, seconds, fps } = job.options;
  const aspect = width / height;
  const layout = { "--aspect": aspect, ...gridFor(sources.length, aspect, room.value) };
  return (
    <>
      <div ref={grid} class="screen comparison" style={layout}>
        {sources.map((source, take) => (
          <figure key={take} class={take === chosen.value ? "chosen" : undefined} onClick={() => (chosen.value = take)}>
            <video
              class={backdropOf(job)}
              src={source}
              muted
              loop
              playsInline
              onTimeUpdate={take === 0 ? keepInStep : undefined}
            />
            <figcaption>Take {take + 1}</figcaption>
          </figure>
        ))}
      </div>
      <footer class="row">
        <IconButton
          icon={isPlaying.value ? "pause" : "play"}
          label={isPlaying.value ? "Pause all takes" : "Play all takes"}
          onClick={() => (isPlaying.value = !isPlaying.value)}
        />
        <input
          type="range"
          aria-label="Time"
          max={seconds}
          step={1 / fps}
          value={time.value}
          onInput={(event) => {
            isPlaying.value = false;
            seek(event.currentTarget.valueAsNumber);
          }}
        />
        <small class="figures">{time.value.toFixed(1)} s</small>
      </footer>
    </>
  );
}
