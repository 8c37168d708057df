const frame = (file, name) => `  File "/opt/ComfyUI/${file}", line 120, in ${name}\n    result = step(*values)\n`;
const traceback = [frame('execution.py', 'execute'), frame('comfy/samplers.py', 'sample')];

/** The fields that each failure adds to execution_error. They hold server paths, as real ones do. */
export const EXCEPTIONS = {
  out_of_memory: {
    exception_type: 'torch.OutOfMemoryError',
    exception_message: 'Allocation on device 0 failed: out of memory.\n\nTry a smaller batch.',
    traceback,
  },
  node_error: {
    exception_type: 'RuntimeError',
    exception_message: "Tensor sizes do not match in '/opt/ComfyUI/models/checkpoints/private/model.safetensors'\n",
    traceback,
  },
  missing_argument: {
    exception_type: 'TypeError',
    exception_message: 'execute() missing 1 required positional argument\n',
    traceback,
  },
  unreadable_picture: {
    exception_type: 'PIL.UnidentifiedImageError',
    exception_message: "cannot identify image file '/opt/ComfyUI/input/picture'\n",
    traceback,
  },
};

export const FAULT_KINDS = ['out_of_memory', 'node_error', 'hang', 'no_output'];

/** Keeps prompts in the middle of their render for as long as a test wants. */
export class Gate {
  isShut = false;
  #passes = 0;
  #letThrough;

  /** Resolves when the prompt may go on, or when its signal aborts. */
  async pass(signal) {
    if (!this.isShut || signal.aborted) return;
    if (this.#passes > 0) {
      this.#passes--;
      return;
    }
    await new Promise((resolve) => {
      this.#letThrough = () => {
        signal.removeEventListener('abort', this.#letThrough);
        this.#letThrough = undefined;
        resolve();
      };
      signal.addEventListener('abort', this.#letThrough);
    });
  }

  open() {
    this.isShut = false;
    this.#passes = 0;
    this.#letThrough?.();
  }

  /** Lets the waiting prompt go, or else the next one to arrive. */
  openOnce() {
    if (this.#letThrough) this.#letThrough();
    else if (this.isShut) this.#passes++;
  }
}
