/** The model files that the ComfyUI servers have between them, with forward slashes. */
export interface ModelLists {
  /** Checkpoints first, then bare diffusion models, then the workflows that can be chosen in a model's place. */
  checkpoints: readonly string[];
  loras: readonly string[];
  embeddings?: readonly string[];
}
