// What browser/build.mjs generates, as dist/page/assets.js.
export interface Asset {
  readonly contentType: string;
  readonly etag: string;
  readonly text: string;
}

/** By the path of their URL. */
export const assets: ReadonlyMap<string, Asset>;
