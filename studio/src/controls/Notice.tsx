import type { ComponentChildren } from "preact";
import { Icon } from "./Icon";

export function Notice({ kind, children }: { kind: "good" | "warning" | "error"; children: ComponentChildren }) {
  return (
    <p class={`notice ${kind}`} role={kind === "error" ? "alert" : undefined}>
      <Icon name={kind === "good" ? "check" : "alert"} />
      <span>{children}</span>
    </p>
  );
}
