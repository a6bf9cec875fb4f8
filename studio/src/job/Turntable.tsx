import { useSignal } from "@preact/signals";
import { useEffect, useRef } from "preact/hooks";
import { messageOf } from "../api/http";
import { IconButton } from "../controls/IconButton";
import { Notice } from "../controls/Notice";
import { prefersStillness } from "../state/theme";
import type { AvatarScene } from "./avatarScene";

export function Turntable({ url }: { url: string }) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const scene = useSignal<AvatarScene | null>(null);
  const fault = useSignal<string | null>(null);
  const isPlaying = useSignal(!prefersStillness);
  const degrees = useSignal(0);
  useEffect(() => {
    const leaving = new AbortController();
    const show = async () => {
      // three.js is most of the page's code, and only this view needs it.
      const { showAvatar } = await import("./avatarScene");
      if (canvas.current) scene.value = await showAvatar(canvas.current, url, (to) => (degrees.value = to), leaving.signal);
    };
    show().catch((cause: unknown) => (fault.value = messageOf(cause)));
    return () => leaving.abort();
  }, []);
  useEffect(() => scene.value?.play(isPlaying.value), [scene.value, isPlaying.value]);

  if (fault.value)
    return (
      <div class="empty">
        <Notice kind="error">{fault.value}</Notice>
      </div>
    );
  return (
    <>
      <div class="screen turntable" aria-busy={!scene.value}>
        <canvas ref={canvas} role="img" aria-label="The avatar in 3D" />
        {scene.value && <small>Drag to turn, scroll or pinch to zoom</small>}
      </div>
      <footer class="row">
        <IconButton
          icon={isPlaying.value ? "pause" : "play"}
          label={isPlaying.value ? "Pause the avatar" : "Play the avatar"}
          onClick={() => (isPlaying.value = !isPlaying.value)}
        />
        <label class="quiet" for="turn">
          Turn
        </label>
        <input
          id="turn"
          type="range"
          min={-180}
          max={180}
          step={5}
          value={degrees.value}
          disabled={!scene.value}
          onInput={(event) => scene.value?.turnTo(event.currentTarget.valueAsNumber)}
        />
        <small class="figures">{degrees.value}°</small>
      </footer>
    </>
  );
}
