import type { Findings, Person } from "../api/types";
import { choosePerson, chosenPerson } from "../state/photo";

// By BlazePose's numbers: the shoulders, the hips, the trunk's sides, the arms and the legs.
const BONES = [
  [11, 12],
  [23, 24],
  [11, 23],
  [12, 24],
  [11, 13],
  [13, 15],
  [12, 14],
  [14, 16],
  [23, 25],
  [25, 27],
  [24, 26],
  [26, 28],
] as const;
const LEAST_VISIBILITY = 0.3;

/** The photo with a frame round each person, and the chosen one's skeleton. */
export function FoundPeople({ findings: { width, height, preview, people } }: { findings: Findings }) {
  const chosen = chosenPerson.value;
  const share = (value: number) => `${value * 100}%`;
  return (
    <div class="photo-frame">
      <div class="found" style={{ "--aspect": width / height }}>
        <img src={preview} alt="Your photo" />
        {chosen && !chosen.error && <Skeleton person={chosen} />}
        {people.map(({ number, box, error }) => (
          // A short cut for the pointer. The numbered choices below do the same by keyboard.
          <div
            key={number}
            aria-hidden="true"
            onClick={() => people.length > 1 && choosePerson(number)}
            class={`person ${number === chosen?.number ? "chosen" : ""} ${error ? "unusable" : ""}`}
            style={{ left: share(box.x), top: share(box.y), width: share(box.width), height: share(box.height) }}
          >
            {people.length > 1 && <span>{number}</span>}
          </div>
        ))}
      </div>
    </div>
  );
}

function Skeleton({ person }: { person: Person }) {
  const seen = (index: number) => {
    const [x, y, visibility = 0] = person.landmarks[index] ?? [];
    return visibility >= LEAST_VISIBILITY ? [x, y].join(" ") : undefined;
  };
  const bones = BONES.map((ends) => ends.map(seen)).filter((ends) => ends.every(Boolean));
  return (
    <svg class="skeleton" viewBox="0 0 1 1" preserveAspectRatio="none" aria-hidden="true">
      <path d={bones.map((ends) => `M${ends.join("L")}`).join("")} />
      <path
        class="joints"
        d={bones
          .flat()
          .map((end = "") => `M${end}h0.0001`)
          .join("")}
      />
    </svg>
  );
}
