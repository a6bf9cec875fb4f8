// Bundles the studio into artifacts/studio, from where the Gateway's build embeds it.
import { copyFile, cp, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { build } from "esbuild";

const output = "../artifacts/studio";
const bundled = ["preact", "@preact/signals", "@preact/signals-core", "three", "fflate", "@fontsource-variable/inter"];
const previews = (await readdir("previews")).map((file) => file.replace(/\.mp4$/, ""));

await rm(output, { recursive: true, force: true });
await build({
  entryPoints: { studio: "src/main.tsx" },
  outdir: output,
  bundle: true,
  splitting: true,
  minify: true,
  format: "esm",
  target: "es2022",
  loader: { ".woff2": "file" },
  define: { PREVIEWS: JSON.stringify(previews) },
  logLevel: "warning",
});

const licences = bundled.map(async (name) => `${name}\n\n${await readFile(`node_modules/${name}/LICENSE`, "utf8")}`);
await writeFile(`${output}/licences.txt`, (await Promise.all(licences)).join("\n\n"));
await cp("previews", output, { recursive: true });
await copyFile("../samples/figure.jpg", `${output}/sample.jpg`);
await copyFile("src/icon.svg", `${output}/icon.svg`);
// Last, and written anew: its time tells MSBuild that the build is whole and current.
await writeFile(`${output}/index.html`, await readFile("src/index.html"));
