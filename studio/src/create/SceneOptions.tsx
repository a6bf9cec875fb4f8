import type { Signal } from "@preact/signals";
import { Choices } from "../controls/Choices";
import { FileSlot, PICTURES } from "../controls/FileInput";
import { Icon } from "../controls/Icon";
import { draft } from "../state/draft";
import { MOST_TAKES } from "../state/limits";

const bind = <T,>(state: Signal<T>) => ({ value: state.value, onChange: (value: T) => (state.value = value) });

const shape = (label: string, width: number, height: number) => (
  <>
    <span class="swatch bare">
      <i class="shape" style={{ width, height }} />
    </span>
    {label}
  </>
);

export function SceneOptions() {
  const background = draft.background.value;
  const chooseBackground = (chosen: typeof background) => {
    draft.background.value = chosen;
    // Any other shape would crop the photo.
    if (chosen === "photo") draft.shape.value = "photo";
  };

  return (
    <div class="panel-body stack">
      <Choices
        label="Shape"
        look="tiles"
        {...bind(draft.shape)}
        options={[
          ["9:16", shape("9:16", 15, 26)],
          ["1:1", shape("1:1", 22, 22)],
          ["16:9", shape("16:9", 30, 17)],
          [
            "photo",
            <>
              <span class="swatch bare">
                <Icon name="photo" />
              </span>
              As photo
            </>,
          ],
        ]}
      />
      <div class="stack tight">
        <Choices
          label="Background"
          look="tiles"
          value={background}
          onChange={chooseBackground}
          options={[
            [
              "studio",
              <>
                <span class="swatch paper" />
                Studio
              </>,
            ],
            [
              "photo",
              <>
                <span class="swatch">
                  <Icon name="figure" />
                </span>
                Original
              </>,
            ],
            [
              "colour",
              <>
                <span class="swatch" style={{ background: draft.colour.value }} />
                Colour
              </>,
            ],
            [
              "picture",
              <>
                <span class="swatch">
                  <Icon name="photo" />
                </span>
                Picture
              </>,
            ],
            [
              "transparent",
              <>
                <span class="swatch chequered" />
                Transparent
              </>,
            ],
          ]}
        />
        {background === "colour" && (
          <label class="row">
            <input
              type="color"
              value={draft.colour.value}
              onInput={(event) => (draft.colour.value = event.currentTarget.value)}
            />
            Background colour <small class="end">{draft.colour.value}</small>
          </label>
        )}
        {background === "picture" && <FileSlot label="Choose a picture" icon="photo" accept={PICTURES} file={draft.picture} />}
        {background === "photo" && <small>They move within their own photo, seen by its camera.</small>}
        {background === "transparent" && <small>For laying over other footage.</small>}
      </div>
      <Choices
        label="Camera"
        isDisabled={background === "photo"}
        {...bind(draft.camera)}
        options={[
          ["", "Auto"],
          ["fixed", "Fixed"],
          ["follow", "Follow"],
          ["orbit", "Orbit"],
        ]}
      />
      <Choices
        label="Takes"
        {...bind(draft.takes)}
        options={Array.from({ length: MOST_TAKES }, (_, index) => [index + 1, index + 1] as const)}
      />
      <Choices
        label="Quality"
        {...bind(draft.shorterSide)}
        options={[
          [360, "Draft"],
          [720, "HD"],
          [1080, "Full HD"],
        ]}
      />
      <details open={draft.audio.value ? true : undefined}>
        <summary>Sound, loop and seed</summary>
        <div class="stack">
          <FileSlot label="Add a soundtrack" icon="sound" accept="audio/*,video/*" file={draft.audio} />
          <label class="check">
            <input
              type="checkbox"
              checked={draft.loop.value}
              disabled={draft.source.value === "file"}
              onChange={(event) => (draft.loop.value = event.currentTarget.checked)}
            />
            End where it starts, to play as a loop
          </label>
          <label class="field">
            <span>
              Seed <small>Another number gives another performance</small>
            </span>
            <input
              type="number"
              placeholder="0"
              value={draft.seed.value}
              onInput={(event) => (draft.seed.value = event.currentTarget.value)}
            />
          </label>
        </div>
      </details>
    </div>
  );
}
