export const pictures = {
  'picture.gone': 'The picture that this starts from has been deleted. Start from another one.',
  'picture.notRead': 'The picture that this starts from could not be read. Ask the operator to check the data folder.',
  'picture.notSent': 'The picture that this starts from did not reach the machine that renders it. Try again.',
  'picture.notStill': 'A video cannot be varied or upscaled. Re-roll or edit it instead.',
  'upscale.tooLarge':
    'An upscale would be {width}×{height}, and the limit is {limit} pixels a side. Upscale a smaller image.',
  'upscale.notLarger':
    'The upscale came back at {width}×{height}, which is no larger. Ask the operator to check the ComfyUI server.',
} as const;
