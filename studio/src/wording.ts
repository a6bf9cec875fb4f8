import type { Job } from "./api/types";
import { notesOf } from "./state/notes";

export function actionTitle(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1).replaceAll("-", " ");
}

export function jobTitle(job: Job): string {
  if (job.options.action === "") return notesOf(job).motion ?? "Copied motion";
  return job.options.action
    .split(",")
    .map((link) => actionTitle(link.replace(/:.*/, "").trim()))
    .join(" · ");
}

export function statusOf(job: Job): string {
  return { queued: "Waiting", processing: "Being made", succeeded: "Ready", failed: "Failed", canceled: "Cancelled" }[job.status];
}

export const seconds = (value: number) => `${Math.round(value * 10) / 10} s`;

export const percent = (share: number) => `${Math.floor(share * 100)}%`;

export const moment = (time: string) => new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });

export function fileSize(bytes: number): string {
  const kilobytes = bytes / 1024;
  return kilobytes < 1000 ? `${Math.ceil(kilobytes)} KB` : `${(kilobytes / 1024).toFixed(1)} MB`;
}
