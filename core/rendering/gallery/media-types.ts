const MEDIA_TYPES: Record<string, string> = {
  png: 'image/png',
  jpg: 'image/jpeg',
  jpeg: 'image/jpeg',
  webp: 'image/webp',
  gif: 'image/gif',
  mp4: 'video/mp4',
  webm: 'video/webm',
  mov: 'video/quicktime',
  mkv: 'video/x-matroska',
};

/** In lower case. Anything unknown becomes `bin`, so that a server cannot choose how its file is opened. */
export function extensionOf(file: string): string {
  const extension = file.slice(file.lastIndexOf('.') + 1).toLowerCase();
  return Object.hasOwn(MEDIA_TYPES, extension) ? extension : 'bin';
}

export function mediaTypeOf(file: string): string {
  return MEDIA_TYPES[extensionOf(file)] ?? 'application/octet-stream';
}
