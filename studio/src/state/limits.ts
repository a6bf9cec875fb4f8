// The server holds every job to these too. Knowing them spares an upload that would be refused.

export const PHOTO_MEGABYTES = 50;
export const MEDIA_MEGABYTES = 500;
export const LONGEST_SECONDS = 600;
export const MOST_TAKES = 8;

export function tooLarge(file: File, megabytes: number): string | undefined {
  return file.size > megabytes * 2 ** 20
    ? `${file.name} is larger than the limit of ${megabytes} MB; use a smaller copy.`
    : undefined;
}
