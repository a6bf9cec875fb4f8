import { events, postForm, request, requestJson, type Upload } from "./http";
import type { Action, Fields, Findings, Job, JobList, Output } from "./types";

const JOBS_A_PAGE = 40;

export const gateway = {
  actions: () => requestJson<Action[]>("GET", "v1/actions"),
  checkPhoto: (image: File, signal: AbortSignal) => postForm<Findings>("v1/photo-checks", { image }, { signal }),
  deleteCheck: (id: string) => request("DELETE", `v1/photo-checks/${id}`),
  submit: (fields: Fields, upload: Upload) => postForm<Job>("v1/jobs", fields, upload),
  remake: (id: string, fields: Fields) => postForm<Job>(`v1/jobs/${id}/remake`, fields),
  list: (cursor: string | null) => requestJson<JobList>("GET", `v1/jobs?limit=${JOBS_A_PAGE}&cursor=${cursor ?? ""}`),
  job: (id: string) => requestJson<Job>("GET", `v1/jobs/${id}`),
  follow: (id: string, signal: AbortSignal) => events<Job>(`v1/jobs/${id}/events`, signal),
  cancel: (id: string) => requestJson<Job>("POST", `v1/jobs/${id}/cancel`),
  retry: (id: string) => requestJson<Job>("POST", `v1/jobs/${id}/retry`),
  delete: (id: string) => request("DELETE", `v1/jobs/${id}`),
};

/** An output's signed link on the page's own origin, whatever name the server knows itself by. */
export const linkTo = (output: Output) => output.url.slice(output.url.lastIndexOf("v1/jobs/"));
