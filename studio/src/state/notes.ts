import type { Job } from "../api/types";

/** What the studio keeps in a job's metadata, so that any browser with the key shows the same library. */
export interface Notes {
  photo?: string;
  motion?: string;
  /** The job of which this one is only another format. */
  exportOf?: string;
}

export const asMetadata = (notes: Notes) => JSON.stringify({ studio: notes });

/** Other programs submit jobs too, and their metadata can hold anything. */
export function notesOf(job: Job): Notes {
  const notes = (job.metadata as { studio?: Record<string, unknown> | null } | null)?.studio;
  const text = (name: keyof Notes) => (typeof notes?.[name] === "string" ? notes[name] : undefined);
  return { photo: text("photo"), motion: text("motion"), exportOf: text("exportOf") };
}

/** Another program's metadata, as text. */
export function foreignMetadata(job: Job): string | undefined {
  if (job.metadata === null || Object.values(notesOf(job)).some((note) => note !== undefined)) return undefined;
  return typeof job.metadata === "string" ? job.metadata : JSON.stringify(job.metadata);
}
