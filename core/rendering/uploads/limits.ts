export const PICTURE_LIMITS = {
  megabytes: 25,
  megapixels: 64,
  /** Long side over short side. */
  ratio: 8,
  /** Larger pictures are shrunk. Half the limit of a render, so that an inpainted one can still be upscaled. */
  storedSide: 2048,
  downloadSeconds: 30,
  atOncePerMember: 3,
} as const;
