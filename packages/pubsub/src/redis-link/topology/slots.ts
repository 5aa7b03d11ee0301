/** Which Cluster slot a key is in, by the rules of the Redis Cluster specification: CRC-16/XMODEM of its hash tag. */

export const SLOTS = 16_384;

const POLYNOMIAL = 0x1021;

function crc16(text: string): number {
  let crc = 0;
  for (const byte of Buffer.from(text)) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = (crc & 0x8000 ? (crc << 1) ^ POLYNOMIAL : crc << 1) & 0xffff;
  }
  return crc;
}

export function slotOf(key: string): number {
  const open = key.indexOf("{");
  const close = open < 0 ? -1 : key.indexOf("}", open);
  return crc16(close > open + 1 ? key.slice(open + 1, close) : key) % SLOTS;
}

/**
 * A hash tag for each of the slots, which must differ: the first of "0", "1", ... "z", "10", ... that falls in it.
 * Tags end up in stored keys, so this must never give others.
 */
export function tagsFor(slots: readonly number[]): string[] {
  const tags: string[] = new Array(slots.length);
  const wanted = new Map(slots.map((slot, i) => [slot, i]));
  for (let candidate = 0; wanted.size > 0; candidate++) {
    const tag = candidate.toString(36);
    const slot = crc16(tag) % SLOTS;
    const i = wanted.get(slot);
    if (i !== undefined) tags[i] = tag;
    wanted.delete(slot);
  }
  return tags;
}
