// The parts of the API's answers that the studio reads. docs/guides/api.md describes them.

export interface Fault {
  code: string;
  message: string;
}

export interface Action {
  name: string;
  description: string;
  aliases: string[];
  group?: string | null;
}

export type Format = "mp4" | "webm" | "mov" | "gif" | "webp" | "png" | "hls" | "jpg" | "glb" | "bvh";

export type Stage = "reconstruction" | "motion" | "deformation" | "rendering" | "encoding";

export interface Output {
  name: string;
  format: Format;
  take: number;
  bytes: number;
  url: string;
  urlExpiresAt: string;
}

export interface JobOptions {
  action: string;
  seconds: number;
  fps: number;
  width: number;
  height: number;
  seed: number;
  takes: number;
  formats: string;
  background: string;
  camera: string | null;
  continue: boolean;
}

export interface Job {
  id: string;
  status: "queued" | "processing" | "succeeded" | "failed" | "canceled";
  progress: number;
  stages: Record<Stage, number>;
  place: number | null;
  secondsLeft: number | null;
  attempt: number;
  submittedAt: string;
  finishedAt: string | null;
  expiresAt: string | null;
  options: JobOptions;
  outputs: Output[];
  warnings: string[];
  error: Fault | null;
  timings: Partial<Record<Stage | "total", number>>;
  metadata: unknown;
}

export interface JobList {
  jobs: Job[];
  nextCursor: string | null;
}

export interface Person {
  number: number;
  box: { x: number; y: number; width: number; height: number };
  landmarks: [x: number, y: number, visibility: number][];
  warnings: string[];
  error: Fault | null;
}

export interface Findings {
  id: string;
  width: number;
  height: number;
  preview: string;
  people: Person[];
  person: number | null;
  error: Fault | null;
}

/** A form's fields. One that is undefined is left out. */
export type Fields = Record<string, string | number | File | undefined>;
