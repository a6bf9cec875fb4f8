import { useEffect, useRef } from "preact/hooks";
import { key, needsKey } from "./api/key";
import { Icon } from "./controls/Icon";
import { Notice } from "./controls/Notice";
import { CreatePage } from "./create/CreatePage";
import { DropTarget } from "./create/DropTarget";
import { JobPage } from "./job/JobPage";
import { KeyDialog } from "./KeyDialog";
import { LibraryPage } from "./library/LibraryPage";
import { connect, connectionFault, signOut } from "./state/connection";
import { library } from "./state/jobs";
import { route } from "./state/route";
import { switchTheme } from "./state/theme";

export function App() {
  const here = route.value;
  const main = useRef<HTMLElement>(null);
  const first = useRef(here);
  useEffect(() => {
    if (here === first.current) return;
    // The link that was followed has gone, so a keyboard would otherwise start again from the top.
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [here]);

  return (
    <>
      <Header />
      <main ref={main} tabIndex={-1}>
        {connectionFault.value && (
          <Notice kind="error">
            {connectionFault.value}{" "}
            <button class="link" onClick={() => void connect()}>
              Try again
            </button>
          </Notice>
        )}
        {here.page === "create" && <CreatePage />}
        {here.page === "library" && <LibraryPage />}
        {here.page === "job" && !needsKey.value && <JobPage key={here.id} id={here.id} />}
      </main>
      {needsKey.value ? <KeyDialog /> : <DropTarget />}
    </>
  );
}

function Header() {
  const isCreating = route.value.page === "create";
  const unfinished = library.value.filter((job) => job.finishedAt === null).length;
  return (
    <header class="top">
      <a class="brand" href="#/" aria-label="Reenact Studio">
        <img src="studio/icon.svg" alt="" width={28} height={28} />
        <span>
          Reenact <span class="quiet">Studio</span>
        </span>
      </a>
      <nav aria-label="Pages">
        <a href="#/" aria-current={isCreating ? "page" : undefined}>
          Create
        </a>
        <a href="#/jobs" aria-current={isCreating ? undefined : "page"}>
          Library
          {unfinished > 0 && (
            <span class="count" title="Being made">
              {unfinished}
            </span>
          )}
        </a>
      </nav>
      <div class="top-tools">
        <a class="button plain wide-only" href="reference/">
          API
        </a>
        {key.value && (
          <button class="button plain square" aria-label="Forget the key" title="Forget the key" onClick={signOut}>
            <Icon name="key" />
          </button>
        )}
        <button
          class="button plain square"
          aria-label="Switch between light and dark"
          title="Light or dark"
          onClick={switchTheme}
        >
          <Icon name="theme" />
        </button>
      </div>
    </header>
  );
}
