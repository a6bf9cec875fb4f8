import { useSignal } from "@preact/signals";
import { FileInput, FileSlot } from "../controls/FileInput";
import { Icon } from "../controls/Icon";
import { useObjectUrl } from "../controls/useObjectUrl";
import { draft } from "../state/draft";
import { MEDIA_MEGABYTES } from "../state/limits";

const LABEL = "Choose a video or a BVH file";
const KINDS = "video/*,image/gif,.bvh,.mkv,.mts,.mxf";

export function MotionFile() {
  const file = draft.motion.value;
  return (
    <div class="panel-body stack motion-file">
      {file ? (
        <>
          <MotionPreview file={file} />
          <FileSlot label={LABEL} icon="film" accept={KINDS} file={draft.motion} />
        </>
      ) : (
        <label class="drop-zone">
          <FileInput label={LABEL} accept={KINDS} onPick={(picked) => (draft.motion.value = picked)} />
          <Icon name="film" />
          <strong>Drop a video or a BVH file</strong>
          <span class="quiet">The person in your photo will copy its motion.</span>
          <span class="button">Choose a file</span>
        </label>
      )}
      <small class="centred">
        A video works best with one person, seen from head to feet by a still camera. Up to {MEDIA_MEGABYTES} MB.
      </small>
    </div>
  );
}

function MotionPreview({ file }: { file: File }) {
  const url = useObjectUrl(file);
  const unshown = useSignal("");
  return (
    <div class="motion-preview">
      {file.type.startsWith("video/") && unshown.value !== url ? (
        <video src={url} controls muted playsInline aria-label="The video to copy" onError={() => (unshown.value = url)} />
      ) : (
        <p class="empty quiet">
          <Icon name="figure" /> This kind of file has no preview.
        </p>
      )}
    </div>
  );
}
