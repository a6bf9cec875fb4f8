import { stored } from "./stored";

const choice = stored("localStorage", "theme");
const page = document.documentElement.style;
page.colorScheme = choice.read() ?? "";

export const prefersStillness = matchMedia("(prefers-reduced-motion: reduce)").matches;

/** Switching back to the system's scheme follows the system again. */
export function switchTheme() {
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const next = (page.colorScheme || system) === "dark" ? "light" : "dark";
  page.colorScheme = next === system ? "" : next;
  choice.write(page.colorScheme || null);
}
