import { useSignal } from "@preact/signals";
import { request } from "../api/http";
import { Choices } from "../controls/Choices";
import { FileInput, PICTURES } from "../controls/FileInput";
import { Icon } from "../controls/Icon";
import { Notice } from "../controls/Notice";
import { useObjectUrl } from "../controls/useObjectUrl";
import { useTask } from "../controls/useTask";
import { choosePerson, choosePhoto, chosenPerson, photo, photoFault, type Photo } from "../state/photo";
import { FoundPeople } from "./FoundPeople";

export function PhotoPanel() {
  const now = photo.value;
  const sample = useTask();
  const trySample = async () => {
    void choosePhoto(new File([await (await request("GET", "studio/sample.jpg")).blob()], "sample.jpg"));
  };

  return (
    <div class="panel-body stack">
      {now?.state === "checked" ? <FoundPeople findings={now.findings} /> : now && <Unchecked photo={now} />}
      <label class={now ? "file-slot" : "drop-zone"}>
        <FileInput label="Choose a photo" accept={PICTURES} onPick={(file) => void choosePhoto(file)} />
        <Icon name="photo" />
        {now ? <span class="one-line">{now.file.name}</span> : <strong>Drop or paste a photo</strong>}
        <span class={now ? "link" : "button"}>{now ? "Change" : "Choose a file"}</span>
      </label>
      <div class="stack tight" role="status">
        {now && <Verdict photo={now} />}
      </div>
      {!now && (
        <p class="centred quiet">
          None at hand?{" "}
          <button class="link" onClick={() => sample.run(trySample)}>
            Try our sample
          </button>
        </p>
      )}
      {sample.fault && <Notice kind="error">{sample.fault}</Notice>}
      {(!now || photoFault.value) && (
        <div class="tips">
          <h3>What works best</h3>
          <ul>
            {[
              "The whole body, head to feet",
              "Facing the camera",
              "Arms a little away from the body",
              "Sharp and evenly lit",
            ].map((tip) => (
              <li key={tip}>
                <Icon name="check" /> {tip}
              </li>
            ))}
          </ul>
        </div>
      )}
    </div>
  );
}

/** The file as the browser shows it, if it can, until the server has sent its own view. */
function Unchecked({ photo: { file, state } }: { photo: Photo }) {
  const url = useObjectUrl(file);
  const unshown = useSignal("");
  return (
    <div class={`photo-frame ${state}`}>
      {unshown.value === url ? <Icon name="photo" /> : <img src={url} alt="Your photo" onError={() => (unshown.value = url)} />}
    </div>
  );
}

function Verdict({ photo: now }: { photo: Photo }) {
  if (now.state === "checking")
    return (
      <p class="notice" aria-busy="true">
        Looking for people…
      </p>
    );
  if (now.state === "unchecked") {
    return (
      <Notice kind="warning">
        The photo was not checked, but you can still use it. {now.message}{" "}
        <button class="link" onClick={() => void choosePhoto(now.file)}>
          Check again
        </button>
      </Notice>
    );
  }

  const people = now.state === "checked" && !now.findings.error ? now.findings.people : [];
  return (
    <>
      {people.length > 1 && (
        <Choices
          label={`${people.length} people found. Who should move?`}
          options={people.map(({ number }) => [number, number] as const)}
          value={chosenPerson.value?.number ?? 1}
          onChange={choosePerson}
        />
      )}
      {people.length === 1 && <Notice kind="good">One person found.</Notice>}
      {photoFault.value && <Notice kind="error">{photoFault.value}</Notice>}
      {chosenPerson.value?.warnings.map((warning) => (
        <Notice key={warning} kind="warning">
          {warning}
        </Notice>
      ))}
    </>
  );
}
