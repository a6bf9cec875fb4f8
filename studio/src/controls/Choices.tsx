import type { ComponentChildren } from "preact";
import { useId } from "preact/hooks";

interface Props<T> {
  label: string;
  hidesLabel?: boolean;
  look?: "segments" | "tiles" | "chips";
  isDisabled?: boolean;
  options: readonly (readonly [value: T, content: ComponentChildren])[];
  value: T;
  onChange: (value: T) => void;
}

/** Radio buttons underneath, so the group is one stop for Tab and the arrow keys move within it. */
export function Choices<T>({ label, hidesLabel, look = "segments", isDisabled, options, value, onChange }: Props<T>) {
  const name = useId();
  return (
    <fieldset class="choices" disabled={isDisabled}>
      <legend class={hidesLabel ? "unseen" : undefined}>{label}</legend>
      <div class={look}>
        {options.map(([option, content]) => (
          <label key={option}>
            <input class="cover" type="radio" name={name} checked={option === value} onChange={() => onChange(option)} />
            {content}
          </label>
        ))}
      </div>
    </fieldset>
  );
}
