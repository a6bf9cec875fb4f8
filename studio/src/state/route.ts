import { signal } from "@preact/signals";

export type Route = { page: "create" } | { page: "library" } | { page: "job"; id: string };

function readRoute(): Route {
  const id = /^#\/jobs\/([0-9a-f]{32})$/.exec(location.hash)?.[1];
  if (id) return { page: "job", id };
  return { page: location.hash.startsWith("#/jobs") ? "library" : "create" };
}

export const route = signal(readRoute());
addEventListener("hashchange", () => (route.value = readRoute()));

export const addressOf = (id: string) => `#/jobs/${id}`;

export function goTo(address: string) {
  location.hash = address;
}
