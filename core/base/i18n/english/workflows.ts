export const workflows = {
  'needs.noCheckpoint': 'ComfyUI has no checkpoint yet. Put one into its models/checkpoints folder.',
  'needs.noSingleServer':
    'No single ComfyUI server has this checkpoint together with these LoRAs. Choose others, or copy the files over.',
  'needs.bareModel':
    '"{checkpoint}" is a bare diffusion model that no workflow loads. Update ComfyUI for its template, save a workflow for it, or name "text_encoders" and a "vae" in its checkpoint entry.',
  'workflow.noRegions': 'The workflow "{name}" gives characters no regions of their own, so their looks may mix.',
  'needs.node': 'No ComfyUI server has the node "{name}". Install the pack that has it.',
  'needs.model': 'No ComfyUI server has the {category} "{name}".{suggestion}',
  'workflow.unknown': 'The workflow "{name}" is missing or broken. Ask the operator to run troupe library check.',
  'workflow.notFound': 'There is no workflow "{name}".{advice}',
  'workflow.broken': 'The workflow "{name}" cannot run. {problem}',
  'workflow.lacks':
    'The workflow "{name}" needs what no ComfyUI server has: {missing}. The operator can see where to get that with troupe workflows.',
  'workflow.off': 'The workflow "{name}" is switched off. The operator can switch it on with troupe workflows enable.',
  'workflow.ignores': 'The workflow "{name}" has no place for "{setting}", so that was passed over.',
  'workflow.noSingleServer':
    'No single ComfyUI server has all the nodes and models for the workflow "{name}". Ask the operator to put them on one.',
  'workflow.wrongModel': 'The workflow "{name}" cannot load "{checkpoint}". Choose another checkpoint, or none.',
  'workflow.needsPicture': 'The workflow "{name}" starts from a picture. Attach an image.',
  'workflow.needsPictures': 'The workflow "{name}" needs {count} pictures. Choose one that needs only one.',
  'workflow.tooManyPictures': 'The workflow "{name}" cannot take that many pictures. Give it at most {limit}.',
  'workflow.needsMask': 'The workflow "{name}" redraws part of a picture. Attach an image and a mask.',
  'workflow.takesNoPicture':
    'The workflow "{name}" cannot start from a picture. Choose another preset or checkpoint for that.',
  'workflow.takesNoMask': 'The workflow "{name}" has no place for a mask. Leave the mask out.',
  'workflow.cannotUpscale': 'The workflow "{name}" cannot enlarge a picture. Make it again at a larger size.',
} as const;
