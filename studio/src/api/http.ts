import { key, needsKey } from "./key";
import type { Fields } from "./types";

/** A request that did not succeed. Its message is for the user, and its status is 0 if nothing answered. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export interface Upload {
  idempotencyKey?: string;
  signal?: AbortSignal;
  onProgress?: (share: number) => void;
}

export const messageOf = (fault: unknown) => (fault instanceof Error ? fault.message : String(fault));

export const hasStatus = (fault: unknown, status: number) => fault instanceof Refusal && fault.status === status;

/** Paths are relative to the page, so the studio also works under a proxy's prefix. */
export async function request(method: string, path: string, signal?: AbortSignal): Promise<Response> {
  const response = await fetch(path, { method, headers: authorisation(), signal }).catch(() => {
    throw unreachable();
  });
  if (!response.ok) throw refusal(response.status, await response.text());
  return response;
}

export async function requestJson<T>(method: string, path: string): Promise<T> {
  return (await (await request(method, path)).json()) as T;
}

/** Unlike fetch, XMLHttpRequest reports how much of a large file has gone. */
export function postForm<T>(path: string, fields: Fields, { idempotencyKey, signal, onProgress }: Upload = {}): Promise<T> {
  const form = new FormData();
  for (const [name, value] of Object.entries(fields)) {
    if (value !== undefined) form.append(name, value instanceof File ? value : String(value));
  }

  return new Promise((resolve, reject) => {
    const upload = new XMLHttpRequest();
    upload.open("POST", path);
    upload.responseType = "json";
    for (const [name, value] of Object.entries(authorisation())) upload.setRequestHeader(name, value);
    if (idempotencyKey) upload.setRequestHeader("Idempotency-Key", idempotencyKey);
    upload.upload.onprogress = (sent) => onProgress?.(sent.loaded / sent.total);
    upload.onloadend = () => {
      if (upload.status === 0) reject(unreachable());
      else if (upload.status < 300 && upload.response !== null) resolve(upload.response as T);
      else reject(refusal(upload.status, JSON.stringify(upload.response)));
    };
    signal?.addEventListener("abort", () => upload.abort());
    upload.send(form);
  });
}

/** The data of each server-sent event. EventSource is of no use here, since it cannot send a key. */
export async function* events<T>(path: string, signal: AbortSignal): AsyncGenerator<T> {
  const reader = (await request("GET", path, signal)).body?.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let part = await reader?.read(); part?.value !== undefined; part = await reader?.read()) {
    const lines = (rest + part.value).split("\n");
    rest = lines.pop() ?? "";
    for (const line of lines) {
      if (line.startsWith("data:")) yield JSON.parse(line.slice("data:".length)) as T;
    }
  }
}

const authorisation = (): Record<string, string> => (key.value ? { Authorization: `Bearer ${key.value}` } : {});

const unreachable = () => new Refusal(0, "The server does not answer; check your connection, and that it is running.");

function refusal(status: number, body: string): Refusal {
  if (status === 401) needsKey.value = true;
  try {
    const { detail } = JSON.parse(body) as { detail?: unknown };
    if (typeof detail === "string") return new Refusal(status, detail);
  } catch {
    // A proxy's own page says nothing that the status doesn't.
  }
  const cause =
    status === 413 ? "The upload is larger than this server takes; use a smaller file" : "The server could not answer";
  return new Refusal(status, `${cause} (status ${status}).`);
}
