import type { Job } from "../api/types";

const PASSING = ["storage_full", "store_refused", "worker_crashed", "unavailable", "internal_error"];

/** Whether the job failed in a way that trying again cannot cure. */
export const isBadInput = (job: Job) => job.error !== null && !PASSING.includes(job.error.code);
