// Makes a video with a client that is typed only by the OpenAPI document. Arguments: the server, a key, a photo, the video's path.
import { readFile, writeFile } from "node:fs/promises";
import createClient from "openapi-fetch";
import type { components, paths, webhooks } from "./api.js";

type Job = components["schemas"]["Job"];
type Fields = paths["/v1/jobs"]["post"]["requestBody"]["content"]["multipart/form-data"];
type Failure = webhooks["job.failed"]["post"]["requestBody"]["content"]["application/json"];

// Each of these compiles only if the document is as strict as the API.
// @ts-expect-error A rate is a number.
export const textRate: Fields = { fps: "12" };
// @ts-expect-error A flag is true or false.
export const textFlag: Fields = { loop: "yes" };
// @ts-expect-error There is no such status.
export const status: Job["status"] = "done";
// @ts-expect-error There is no such code.
export const code: components["schemas"]["Problem"]["code"] = "oops";
export const hasNobody = (event: Failure): boolean => event.type === "job.failed" && event.data.error?.code === "no_person";

const [baseUrl, key, photo, video] = process.argv.slice(2);
const api = createClient<paths>({ baseUrl, headers: { Authorization: `Bearer ${key}` } });
const image = new Blob([new Uint8Array(await readFile(photo))]);

const submitted = await api.POST("/v1/jobs", {
  body: { action: "wave", seconds: 0.5, fps: 12, size: "48x80", loop: false, camera: "fixed" },
  bodySerializer(fields) {
    const form = new FormData();
    form.append("image", image, "photo.jpg");
    for (const [name, value] of Object.entries(fields)) form.append(name, String(value));
    return form;
  },
});
if (submitted.error) throw new Error(submitted.error.detail);

const params = { path: { id: submitted.data.id } };
let job: Job | undefined = submitted.data;
while (job?.status === "queued" || job?.status === "processing") {
  await new Promise((resume) => setTimeout(resume, 100));
  job = (await api.GET("/v1/jobs/{id}", { params })).data;
}

const { data } = await api.GET("/v1/jobs/{id}/video", { params, parseAs: "arrayBuffer" });
if (!data) throw new Error(`The job ended as ${job?.status}.`);
await writeFile(video, new Uint8Array(data));
