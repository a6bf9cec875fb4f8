import type { Format, Job } from "../api/types";
import { outputsOf } from "../state/jobs";

export const isTransparent = (job: Job) => job.options.background === "transparent";

export const backdropOf = (job: Job) => (isTransparent(job) ? "chequered" : undefined);

export const takesOf = (job: Job) => Array.from({ length: job.options.takes }, (_, take) => take);

const firstOf = (job: Job, take: number, formats: Format[]) => formats.flatMap((format) => outputsOf(job, format, take))[0];

/** The take's best file for a video element. Only WebM keeps transparency there. */
export const playableOf = (job: Job, take: number) => firstOf(job, take, isTransparent(job) ? ["webm", "mp4"] : ["mp4", "webm"]);

export const pictureOf = (job: Job, take: number) => (isTransparent(job) ? undefined : firstOf(job, take, ["jpg"]));
