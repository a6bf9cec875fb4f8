const circle = "M12 3a9 9 0 1 0 0 18a9 9 0 0 0 0-18z";

const PATHS = {
  again: "M4 12a8 8 0 0 1 14-5.3L20 9M20 4v5h-5M20 12a8 8 0 0 1-14 5.3L4 15M4 20v-5h5",
  alert: `${circle}M12 8v5M12 16.5v.01`,
  check: "M5 12.5l4.5 4.5L19 7.5",
  close: "M6 6l12 12M18 6L6 18",
  consent: "M12 3l7 3v5.5c0 4.5-3 7.8-7 9.5c-4-1.7-7-5-7-9.5V6zM9 12l2.2 2.2L15 10",
  download: "M12 4v11M7.5 11l4.5 4.5l4.5-4.5M5 20h14",
  figure: "M12 2.5a2 2 0 1 0 0 4a2 2 0 0 0 0-4zM6 13l2.5-3.5h7L18.5 5M12 9.5v5l-3 7M12 14.5l3.5 7",
  film: "M4 5h16v14H4zM8 5v14M16 5v14M4 9.7h4M4 14.3h4M16 9.7h4M16 14.3h4",
  key: "M8 11a4 4 0 1 0 0 8a4 4 0 0 0 0-8zM11 12l8.5-8M16 7.5l3 3",
  left: "M14.5 6l-6 6l6 6",
  minus: "M5 12h14",
  pause: "M8.5 5v14M15.5 5v14",
  photo: "M4 5h16v14H4zM4 16l5-5l4.5 4.5l2.5-2.5l4 4M15.5 9v.01",
  play: "M7.5 5v14l11.5-7z",
  plus: "M12 5v14M5 12h14",
  right: "M9.5 6l6 6l-6 6",
  sound: "M9 17.5V6l10-2v11.5M9 17.5a2.5 2.5 0 1 1-5 0a2.5 2.5 0 0 1 5 0zM19 15.5a2.5 2.5 0 1 1-5 0a2.5 2.5 0 0 1 5 0z",
  theme: `${circle}M12 3v18M12 8.5l4.5-4M12 13.5L19.5 7M12 18.5l9-7.5`,
  trash: "M4.5 7h15M9.5 7V4h5v3M6.5 7l1 13h9l1-13",
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }) {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
