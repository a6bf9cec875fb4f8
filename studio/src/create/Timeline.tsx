import { Icon } from "../controls/Icon";
import { IconButton } from "../controls/IconButton";
import { actions } from "../state/connection";
import { LONGEST_SECONDS } from "../state/limits";
import {
  addClip,
  clips,
  moveSelected,
  removeSelected,
  selected,
  selectedId,
  setSeconds,
  SHORTEST_SECONDS,
  totalSeconds,
} from "../state/timeline";
import { actionTitle, seconds } from "../wording";

const CLIP_TYPE = "application/x-reenact-clip";

export function Timeline() {
  const current = selected.value;
  if (!current) return null;
  const place = clips.value.indexOf(current);
  const isChain = clips.value.length > 1;
  const typeSeconds = ({ currentTarget: input }: { currentTarget: HTMLInputElement }) => {
    if (Number.isFinite(input.valueAsNumber)) setSeconds(input.valueAsNumber);
    input.value = String(selected.value?.seconds);
  };

  return (
    <footer class="timeline" role="group" aria-label="Timeline">
      <div class="row">
        <h3>Timeline</h3>
        <small>{isChain ? "Select a clip, then choose its action above." : "Add actions to play one after another."}</small>
        <output class="end" aria-label="Total length">
          {seconds(totalSeconds.value)}
        </output>
      </div>
      <div class="track">
        <ol>
          {clips.value.map((clip, index) => (
            <li
              key={clip.id}
              style={{ flexGrow: clip.seconds * 10 }}
              draggable={isChain}
              onDragStart={(event) => {
                event.dataTransfer?.setData(CLIP_TYPE, clip.action);
                selectedId.value = clip.id;
              }}
              onDragOver={(event) => event.dataTransfer?.types.includes(CLIP_TYPE) && event.preventDefault()}
              onDrop={(event) => event.dataTransfer?.types.includes(CLIP_TYPE) && moveSelected(index)}
            >
              <button class="clip" aria-pressed={clip === current} onClick={() => (selectedId.value = clip.id)}>
                <strong class="one-line">{actionTitle(clip.action)}</strong> <span>{seconds(clip.seconds)}</span>
              </button>
            </li>
          ))}
        </ol>
        <button class="button add" aria-label="Add an action" onClick={() => addClip(actions.value)}>
          <Icon name="plus" /> Add
        </button>
      </div>
      <div class="row">
        <div class="stepper">
          <IconButton icon="minus" label="Shorter" onClick={() => setSeconds(Math.ceil(current.seconds) - 1)} />
          <input
            type="number"
            aria-label="Seconds of this action"
            min={SHORTEST_SECONDS}
            max={LONGEST_SECONDS}
            step={0.1}
            value={current.seconds}
            onChange={typeSeconds}
          />
          <IconButton icon="plus" label="Longer" onClick={() => setSeconds(Math.floor(current.seconds) + 1)} />
        </div>
        <small class="one-line">seconds</small>
        <div class="row end packed">
          <IconButton icon="left" label="Move earlier" isOff={place === 0} onClick={() => moveSelected(place - 1)} />
          <IconButton
            icon="right"
            label="Move later"
            isOff={place === clips.value.length - 1}
            onClick={() => moveSelected(place + 1)}
          />
          <IconButton icon="trash" label="Remove this action" isOff={!isChain} onClick={removeSelected} />
        </div>
      </div>
    </footer>
  );
}
