import { useRef } from "preact/hooks";
import { Dialog } from "./controls/Dialog";
import { Notice } from "./controls/Notice";
import { useTask } from "./controls/useTask";
import { signIn } from "./state/connection";

export function KeyDialog() {
  const task = useTask();
  const text = useRef<HTMLInputElement>(null);
  const remember = useRef<HTMLInputElement>(null);
  const submit = (event: Event) => {
    event.preventDefault();
    task.run(() => signIn(text.current?.value.trim() ?? "", remember.current?.checked ?? false));
  };

  return (
    <Dialog title="This server needs a key">
      <form class="stack" onSubmit={submit}>
        <p class="quiet">Ask whoever runs it for an API key. You will see only the videos made with that key.</p>
        <label class="field">
          <span>API key</span>
          <input ref={text} type="password" autocomplete="current-password" required />
        </label>
        <label class="check">
          <input ref={remember} type="checkbox" /> Remember it on this device
        </label>
        {task.fault && <Notice kind="error">{task.fault}</Notice>}
        <button class="button primary" aria-busy={task.isBusy}>
          Continue
        </button>
      </form>
    </Dialog>
  );
}
