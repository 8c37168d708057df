/** The model files that the ComfyUI servers have between them, with forward slashes. */
export interface ModelLists {
  /** Checkpoints first, then bare diffusion models. */
  checkpoints: readonly string[];
  loras: readonly string[];
}
