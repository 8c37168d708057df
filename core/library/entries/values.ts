export {
  booleanOf,
  isObject as isSection,
  listOf,
  numberOf,
  objectOf as sectionOf,
  textOf,
} from '../../base/common/loose.js';
