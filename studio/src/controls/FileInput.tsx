import type { Signal } from "@preact/signals";
import { fileSize } from "../wording";
import { Icon, type IconName } from "./Icon";
import { IconButton } from "./IconButton";

export const PICTURES = "image/*,.heic,.heif,.avif,.tif,.tiff";

/** An invisible file input that covers its parent. */
export function FileInput({ label, accept, onPick }: { label: string; accept: string; onPick: (file: File) => void }) {
  const pick = ({ currentTarget: input }: { currentTarget: HTMLInputElement }) => {
    const file = input.files?.[0];
    // Otherwise picking the same file again would be no change.
    input.value = "";
    if (file) onPick(file);
  };
  return <input class="cover" type="file" title="" aria-label={label} accept={accept} onChange={pick} />;
}

/** A line that takes one file, and shows it. */
export function FileSlot(props: { label: string; icon: IconName; accept: string; file: Signal<File | null> }) {
  const { label, icon, accept, file } = props;
  return (
    <div class="file-slot">
      <label>
        <FileInput label={label} accept={accept} onPick={(picked) => (file.value = picked)} />
        <Icon name={icon} />
        <span class="one-line">{file.value?.name ?? label}</span>
        {file.value && <small>{fileSize(file.value.size)}</small>}
      </label>
      {file.value && <IconButton icon="close" label={`Remove ${file.value.name}`} onClick={() => (file.value = null)} />}
    </div>
  );
}
