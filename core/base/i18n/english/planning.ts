/** `{advice}` stands for one of the `advice.` phrases, with a space before it. */
export const planning = {
  'advice.didYouMean': 'Did you mean {names}?',
  'advice.pickEntry': 'Pick one from the library.',
  'advice.addModel': 'Check the name, or add the file to ComfyUI.',
  'advice.addWildcard': 'Leave it out, or add wildcards/{name}.txt to the library.',

  'plan.tooNew': 'A newer Troupe planned this picture. Ask the operator to update Troupe on every machine.',
  'plan.unknownEntry': 'There is no {kind} called "{name}".{advice}',
  'plan.moreOutfitsThanPeople': 'There are more outfits than characters. Give one for each, in the same order.',
  'plan.flagsDropped': 'Left out, because it means nothing here: {names}.',
  'plan.plainWords': 'There is no {kind} called "{name}", so it was used as plain words.',
  'plan.noPortrait': 'There is no portrait to draw from, so the description was used.',
  'plan.noReferences': 'No model here draws from portraits, so the description was used.',
  'plan.nothingToDraw': 'There is no {kind} to draw at random here, so none was drawn.',
  'plan.tooManyEntries': 'Name at most {limit} {kinds}.',
  'plan.badAspect': '"{aspect}" is not an aspect. Use {shapes} or a ratio from 1:{most} to {most}:1, such as 16:9.',
  'plan.badSeed': 'seed: must be a whole number from 0 to {most}, which JSON needs in quotes past 15 digits.',
  'plan.numberLimited': 'The {kind} "{name}" sets {key} to {written}; {used} was used.',
  'plan.linkedCharacterGone': 'The look {look} is linked to "{name}", who is not in the library.',
  'plan.linkedCharactersForbidden': 'No character of the look {look} is allowed here.',
  'plan.outfitForbidden': 'An outfit of {character} is not allowed here, so it was passed over.',
  'plan.outfitGone': '{character} wears the outfit "{name}", which is not in the library, so it was passed over.',

  'plan.presetListUnusable': "No {kind} in the preset's list can be used here, so it was passed over.",
  'plan.presetEntryGone': 'The preset names the {kind} "{name}", which is not in the library, so it was passed over.',
  'plan.presetSeed': 'The preset\'s seed "{seed}" is no whole number from 0 to {most}, so it was passed over.',
  'plan.presetAspect': 'The preset\'s aspect "{aspect}" is neither a shape nor a usable ratio, so it was passed over.',

  'plan.unknownModel': 'ComfyUI has no {model} called "{name}".{advice}',
  'plan.unknownNeededModel': 'ComfyUI has no {model} called "{name}", which the {kind} "{entry}" needs.{advice}',
  'plan.ambiguousModel': 'More than one {model} is called "{name}". Give its whole path.{advice}',
  'plan.ambiguousNeededModel':
    'More than one {model} is called "{name}", which the {kind} "{entry}" needs. Give its whole path.{advice}',
  'plan.noCheckpoint': 'ComfyUI has no checkpoint. Add one to its models/checkpoints folder.',
  'plan.noPermittedCheckpoint':
    'ComfyUI has no checkpoint that is allowed here. Add one to its models/checkpoints folder.',
  'plan.defaultCheckpointForbidden': 'The default checkpoint is not allowed here, so it was passed over.',
  'plan.defaultCheckpointGone': 'The default checkpoint is not on ComfyUI, so it was passed over.',

  'plan.loraWeight': 'The weight of the LoRA "{name}" must be from -{most} to {most}. Most work best near 0.8.',
  'plan.unknownFamily': 'The checkpoint "{name}" names the family "{family}", which does not exist.{advice}',
  'plan.loraWeightLimited': 'The {kind} "{name}" gives its LoRA a weight of {weight}; {used} was used.',
  'plan.loraInEntry': 'A <lora:…> tag in the {kind} "{name}" was left out. Use its "lora" key.',
  'plan.weightLimited': 'A weight in the text was brought within 0 to {most}. Most work best near 1.2.',
  'plan.invertedNegative': 'Parts of the negative prompt with a weight below zero were left out.',
  'plan.loraInNegative': 'A LoRA in the negative prompt was left out. Give it a weight below zero instead.',

  'plan.unsetVariable': 'The variable "{name}" has no value and was left out.',
  'syntax.break': 'ComfyUI has no BREAK, so the parts were joined.',
  'syntax.and': 'ComfyUI has no AND, so the parts were joined into one prompt.',
  'syntax.schedule': 'ComfyUI cannot change the prompt part-way, so "{kept}" was used throughout.',
  'syntax.alternation': 'ComfyUI cannot take turns between words, so they were used together.',
  'syntax.noEmbedding': 'ComfyUI has no embedding called "{name}", so it was left out.',
  'syntax.loraExtras': 'The LoRA "{name}" was loaded without {extras}.',
  'plan.unknownWildcard': 'There is no wildcard called "{name}".{advice}',
  'plan.wildcardGone': 'The wildcard "{name}" is not in the library and was left out.',
  'plan.wildcardEmpty': 'The wildcard "{name}" has no line to use here and was left out.',
  'plan.tooDeep':
    'Choices and wildcards nested more than {limit} deep were left out. Check for a wildcard that uses itself.',
  'plan.onlyEnglish': 'This model reads only English, so it is unlikely to understand the prompt.',
  'plan.tooManyWildcards': 'Only the first {limit} wildcards were filled in. Use fewer of them.',
  'plan.tooLong': 'The text was cut off at {limit} characters. Use shorter text or fewer wildcards.',

  // The first three name no term, so that they teach no way round the rule.
  'content.minor':
    'Sexual content involving minors, or anyone who appears to be one, is never allowed. Ask for a different picture.',
  'content.doubt': 'Troupe cannot draw "{one}" together with "{other}". Change one of them, and try again.',
  'content.without': 'negative: {term}',
  'content.thatPicture': 'this picture',
  'content.realPerson': 'Sexual content involving real people is never allowed. Ask for a different picture.',
  'content.adultPicture':
    'That picture is adult, and adult content is not allowed here. Use an age-restricted channel.',
  'content.upload': 'Sexual content is never allowed on an uploaded picture. Ask for a different picture.',
  'content.blocked': '"{term}" is blocked on this server. Leave it out and try again.',
  'content.adult':
    '"{term}" counts as adult content, which is not allowed here. Leave it out, or ask an admin where it is allowed.',
  'content.adultNegative':
    'Steering away from "{term}" counts as adult content, which is not allowed here. Leave it out, or ask an admin where it is allowed.',

  'render.outOfMemory': 'The GPU ran out of memory. Try a smaller size.',
  'render.crashed': 'ComfyUI failed in {node}: {detail}.',
  'render.refused': 'ComfyUI refused the workflow: {detail}.',
  'render.interrupted': 'Someone stopped the render on the ComfyUI server.',
  'render.noOutput': 'The workflow ended without an image. It needs a Save Image node.',
  'render.imageGone': 'The image vanished from the ComfyUI server.',
  'render.outputTooLarge':
    'The result is over {megabytes} MB, which is more than Troupe takes. It stays on the ComfyUI server. Try a smaller size or a shorter video.',
  'render.inputTooLarge':
    'The ComfyUI server refused the upload as too large. Try a smaller picture, or ask the operator to raise the limit of ComfyUI or of the proxy before it.',
  'render.unreachable': 'The ComfyUI server stopped answering.',
  'render.badStatus': 'The ComfyUI server answered HTTP {status}.',
  'render.badAnswer': 'The server gave an answer that ComfyUI does not give.',
  'render.hung': 'ComfyUI hung: it made no progress for too long.',
  'render.dropped': 'ComfyUI restarted or dropped the job.',
  'render.internal': 'Troupe hit an unexpected error. Its log has the details.',
  'render.noDetailer': 'Face and hand passes skipped: the server has no FaceDetailer.',
  'render.noDetector.face': 'The face pass was skipped: the server has no face detector.',
  'render.noDetector.hand': 'The hand pass was skipped: the server has no hand detector.',
  'render.detailerBroken':
    'Face and hand passes skipped: they failed on the server, as its operator can see in the log.',
} as const;
