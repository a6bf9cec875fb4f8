import type { ComponentChildren } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";

/** A modal dialog, open for as long as it is rendered. Without onClose, Escape doesn't dismiss it. */
export function Dialog({ title, onClose, children }: { title: string; onClose?: () => void; children: ComponentChildren }) {
  const dialog = useRef<HTMLDialogElement>(null);
  const heading = useId();
  const open = () => dialog.current?.showModal();
  useLayoutEffect(() => {
    const opener = document.activeElement as HTMLElement | null;
    open();
    return () => setTimeout(() => opener?.focus());
  }, []);

  return (
    <dialog ref={dialog} class="stack" aria-labelledby={heading} onClose={onClose ?? open}>
      <h2 id={heading}>{title}</h2>
      {children}
    </dialog>
  );
}
