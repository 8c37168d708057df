import { crc32 } from 'node:zlib';
import { arrayOf, isObject, jsonIn, numberOf, objectOf } from '../../base/common/loose.js';
import { readTensors, type TensorFacts } from '../../planning/families/recognise.js';

const METADATA = '__metadata__';
/** How the usual writer starts a header, and ends its metadata, whose values are all strings. */
const METADATA_START = `{"${METADATA}":{`;
const METADATA_END = '"},"';
const MAX_KNOWN_TABLES = 1000;

interface TensorTable {
  count: number;
  /** How many bytes of weights must follow the header. */
  dataLength: number;
  shows: TensorFacts;
}

export interface SafetensorsHeader extends TensorTable {
  metadata: Record<string, unknown>;
}

/** Models of one architecture and rank list their tensors alike, byte for byte, and that list is most of a header. */
const knownTables = new Map<string, TensorTable>();

/** Undefined when the JSON is damaged. */
export function parseSafetensorsHeader(bytes: Buffer): SafetensorsHeader | undefined {
  const { metadata, rest } = splitMetadata(bytes);
  const key = `${rest.length}:${crc32(rest)}`;
  const known = knownTables.get(key);
  if (known) return { ...known, metadata };

  const header = jsonIn(`{${rest}`);
  if (!isObject(header)) return undefined;
  const table = tableOf(header);
  if (!table) return undefined;
  if (METADATA in header) return { ...table, metadata: objectOf(header[METADATA]) };
  if (knownTables.size >= MAX_KNOWN_TABLES) knownTables.clear();
  knownTables.set(key, table);
  return { ...table, metadata };
}

/** `rest` lacks its opening brace. It still holds the metadata when that is written in any other way. */
function splitMetadata(bytes: Buffer): { metadata: Record<string, unknown>; rest: Buffer } {
  const end = bytes.toString('latin1', 0, METADATA_START.length) === METADATA_START ? bytes.indexOf(METADATA_END) : -1;
  // A false end, inside a string or past the metadata, leaves something that does not parse.
  const metadata = end > 0 && jsonIn(bytes.toString('utf8', METADATA_START.length - 1, end + '"}'.length));
  if (!isObject(metadata)) return { metadata: {}, rest: bytes.subarray(1) };
  return { metadata, rest: bytes.subarray(end + '"},'.length) };
}

function tableOf(header: Record<string, unknown>): TensorTable | undefined {
  let dataLength = 0;
  const tensors = Object.keys(header)
    .filter((name) => name !== METADATA)
    .map((name) => {
      const { shape, data_offsets } = objectOf(header[name]);
      dataLength = Math.max(dataLength, numberOf(arrayOf(data_offsets)[1]) ?? Number.NaN);
      return { name: name.slice(0, 300), shape: arrayOf(shape).map((length) => numberOf(length) ?? 0) };
    });
  return Number.isNaN(dataLength) ? undefined : { count: tensors.length, dataLength, shows: readTensors(tensors) };
}
