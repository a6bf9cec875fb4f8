import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { Icon } from "../controls/Icon";
import { draft } from "../state/draft";
import { choosePhoto } from "../state/photo";
import { goTo } from "../state/route";

/** Takes files that are dropped or pasted anywhere on the page, each for what its kind suggests. */
export function DropTarget() {
  // Each element that a drag crosses reports entering and leaving.
  const depth = useSignal(0);
  useEffect(() => {
    const listening = new AbortController();
    const onDrag = (type: "dragenter" | "dragleave" | "dragover" | "drop", act?: (event: DragEvent) => void) =>
      addEventListener(
        type,
        (event) => {
          if (!event.dataTransfer?.types.includes("Files")) return;
          event.preventDefault();
          act?.(event);
        },
        { signal: listening.signal },
      );
    onDrag("dragenter", () => depth.value++);
    onDrag("dragleave", () => depth.value--);
    onDrag("dragover");
    onDrag("drop", (event) => {
      depth.value = 0;
      take(event.dataTransfer);
    });
    document.addEventListener("paste", (event) => take(event.clipboardData), { signal: listening.signal });
    return () => listening.abort();
  }, []);

  return depth.value <= 0 ? null : (
    <div class="drop-veil">
      <Icon name="photo" />
      <p>Drop a photo, or a video or BVH file to copy</p>
    </div>
  );
}

function take(transfer: DataTransfer | null) {
  for (const file of transfer?.files ?? []) {
    goTo("#/");
    if (file.type.startsWith("video/") || /\.(bvh|mkv|mts|mxf)$/i.test(file.name)) {
      draft.motion.value = file;
      draft.source.value = "file";
    } else if (file.type.startsWith("audio/")) {
      draft.audio.value = file;
    } else {
      void choosePhoto(file);
    }
  }
}
