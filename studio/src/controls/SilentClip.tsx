import { useEffect, useRef } from "preact/hooks";

interface Props {
  url: string;
  /** The moment that shows while it is not moving. */
  stillAt: number;
  isMoving: boolean;
}

/** A looping video that loads and plays only while it is in view, since dozens at once would stall a phone. */
export function SilentClip({ url, stillAt, isMoving }: Props) {
  const element = useRef<HTMLVideoElement>(null);
  useEffect(() => {
    const video = element.current;
    if (!video) return;
    const source = `${url}#t=${stillAt}`;
    const watcher = new IntersectionObserver((changes) => {
      const isInView = changes.at(-1)?.isIntersecting;
      if (isInView && video.getAttribute("src") !== source) video.src = source;
      if (isInView && isMoving) video.play().catch(() => undefined);
      else video.pause();
    });
    watcher.observe(video);
    return () => watcher.disconnect();
  }, [url, stillAt, isMoving]);

  return (
    <video
      ref={element}
      class="preview"
      preload="metadata"
      tabIndex={-1}
      aria-hidden="true"
      muted
      loop
      playsInline
      disablePictureInPicture
    />
  );
}
