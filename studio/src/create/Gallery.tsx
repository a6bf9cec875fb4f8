import { useSignal } from "@preact/signals";
import type { Action } from "../api/types";
import { Choices } from "../controls/Choices";
import { Icon } from "../controls/Icon";
import { IconButton } from "../controls/IconButton";
import { SilentClip } from "../controls/SilentClip";
import { actions } from "../state/connection";
import { prefersStillness } from "../state/theme";
import { changeSelected, selected } from "../state/timeline";
import { actionTitle } from "../wording";

export function Gallery() {
  const search = useSignal("");
  const group = useSignal("");
  const isMoving = useSignal(!prefersStillness);
  const groups = [...new Set(actions.value.flatMap((action) => action.group ?? []))];
  const words = plain(search.value).split(" ");
  const matches = ({ name, description, aliases, group: its }: Action) =>
    (group.value === "" || its === group.value) &&
    words.every((word) => plain([name, description, its, ...aliases].join(" ")).includes(word));
  const shown = actions.value.filter(matches);

  return (
    <>
      <div class="gallery-tools">
        <input
          type="search"
          aria-label="Search the actions"
          placeholder="Search the actions"
          value={search.value}
          onInput={(event) => {
            search.value = event.currentTarget.value;
            group.value = "";
          }}
        />
        <IconButton
          icon={isMoving.value ? "pause" : "play"}
          label={isMoving.value ? "Pause the previews" : "Play the previews"}
          onClick={() => (isMoving.value = !isMoving.value)}
        />
        {groups.length > 1 && (
          <Choices
            label="Kind of action"
            hidesLabel
            look="chips"
            value={group.value}
            onChange={(chosen) => (group.value = chosen)}
            options={[["", "All"], ...groups.map((name) => [name, actionTitle(name)] as const)]}
          />
        )}
      </div>
      <div class="panel-body gallery" role="radiogroup" aria-label="Actions">
        {shown.map(({ name, description }) => (
          <label key={name} class="action" title={description}>
            <input
              class="cover"
              type="radio"
              name="action"
              aria-description={description}
              checked={selected.value?.action === name}
              onChange={() => changeSelected({ action: name })}
            />
            {PREVIEWS.includes(name) ? (
              <SilentClip url={`studio/${encodeURIComponent(name)}.mp4`} stillAt={0.5} isMoving={isMoving.value} />
            ) : (
              <span class="preview missing" aria-hidden="true">
                <Icon name="figure" />
                <small>{description}</small>
              </span>
            )}
            <span class="action-name">{actionTitle(name)}</span>
          </label>
        ))}
        {shown.length === 0 && actions.value.length > 0 && (
          <p class="empty quiet">No action matches. For any other motion, copy a video or a BVH file.</p>
        )}
      </div>
    </>
  );
}

const plain = (text: string) => text.toLowerCase().replaceAll("-", " ");
