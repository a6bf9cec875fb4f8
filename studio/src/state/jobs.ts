import { computed, signal } from "@preact/signals";
import { gateway } from "../api/gateway";
import { hasStatus } from "../api/http";
import { needsKey } from "../api/key";
import type { Format, Job, Output } from "../api/types";
import { notesOf } from "./notes";

const LOOK_EVERY_MS = 1500;
const RENEW_LINKS_WITHIN_MS = 120_000;
const LEAST_LINK_AGE_MS = 30_000;

/** Every job that the page has seen, by its id. */
export const jobs = signal<ReadonlyMap<string, Job>>(new Map());

/** Undefined until the first page has come, and null after the last. */
export const nextCursor = signal<string | null | undefined>(undefined);

const newestFirst = computed(() => [...jobs.value.values()].sort((one, other) => other.id.localeCompare(one.id)));

/** The jobs to show. An export is shown as part of its original, for as long as that exists. */
export const library = computed(() => newestFirst.value.filter((job) => !jobs.value.has(notesOf(job).exportOf ?? "")));

const readAt = new Map<string, number>();
const deleted = new Set<string>();
const followed = new Set<string>();

export const exportsOf = (job: Job) => newestFirst.value.filter((other) => notesOf(other).exportOf === job.id);

/** The job's own file in this format, or an export's. */
export function outputsOf(job: Job, format: Format, take: number): Output[] {
  const matching = (source: Job) => source.outputs.filter((output) => output.format === format && output.take === take);
  return [job, ...exportsOf(job)].map(matching).find((outputs) => outputs.length > 0) ?? [];
}

export function remember(...latest: Job[]) {
  const all = new Map(jobs.value);
  for (const job of latest.filter(({ id }) => !deleted.has(id))) {
    const known = all.get(job.id);
    // An ended attempt never changes but for its links, and a new link would restart the player.
    if (known?.finishedAt && known.attempt >= job.attempt && !hasOldLinks(known)) continue;
    all.set(job.id, job);
    readAt.set(job.id, Date.now());
  }
  jobs.value = all;
}

export async function loadJobs(cursor: string | null) {
  const page = await gateway.list(cursor);
  remember(...page.jobs);
  if (cursor !== null || nextCursor.value === undefined) nextCursor.value = page.nextCursor;
}

/** Keeps a job current until it ends. If the stream breaks, polling takes over. */
export async function follow(id: string, stop: AbortSignal) {
  followed.add(id);
  try {
    for await (const job of gateway.follow(id, stop)) remember(job);
  } finally {
    followed.delete(id);
  }
}

/** Deletes a job with its exports, each of which holds a copy of the photo. */
export async function deleteJob(job: Job) {
  // Exports are newer than their original, and another browser may have made some.
  let cursor: string | null = null;
  do {
    const page = await gateway.list(cursor);
    remember(...page.jobs);
    cursor = page.nextCursor;
  } while (cursor !== null && cursor > job.id);

  for (const { id } of [...exportsOf(job), job]) {
    await gateway.delete(id).catch((fault: unknown) => {
      if (!hasStatus(fault, 404)) throw fault;
    });
    forget(id);
  }
}

/** Polls unfinished jobs, since a browser allows too few streams for them all, and renews links before they expire. */
export async function keepJobsFresh() {
  for (;;) {
    await new Promise((resume) => setTimeout(resume, LOOK_EVERY_MS));
    const isDue = (job: Job) => (job.finishedAt === null ? !followed.has(job.id) : hasOldLinks(job));
    for (const { id } of needsKey.value ? [] : newestFirst.value.filter(isDue)) {
      await gateway.job(id).then(remember, (fault: unknown) => {
        if (hasStatus(fault, 404)) forget(id);
      });
    }
  }
}

function forget(id: string) {
  deleted.add(id);
  jobs.value = new Map([...jobs.value].filter(([other]) => other !== id));
}

function hasOldLinks(job: Job): boolean {
  return (
    Date.now() - (readAt.get(job.id) ?? 0) > LEAST_LINK_AGE_MS &&
    job.outputs.some((output) => Date.parse(output.urlExpiresAt) - Date.now() < RENEW_LINKS_WITHIN_MS)
  );
}
