import { useEffect, useMemo } from "preact/hooks";

/** An address by which the page can show a local file. */
export function useObjectUrl(file: File): string {
  const url = useMemo(() => URL.createObjectURL(file), [file]);
  useEffect(() => () => URL.revokeObjectURL(url), [url]);
  return url;
}
