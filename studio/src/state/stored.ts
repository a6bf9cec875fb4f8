/** A value in the browser's storage. Where that is blocked, nothing is kept and the page still works. */
export function stored(place: "localStorage" | "sessionStorage", name: string) {
  const item = `reenact.${name}`;
  return {
    read(): string | null {
      try {
        return window[place].getItem(item);
      } catch {
        return null;
      }
    },
    write(value: string | null) {
      try {
        if (value === null) window[place].removeItem(item);
        else window[place].setItem(item, value);
      } catch {
        // It lasts until the next reload.
      }
    },
  };
}
