/**
 * A 53-bit hash that stands for a key, so that memory does not depend on how long keys are. Among 100 million keys
 * about one pair shares one, which no figure would show. It is two 32-bit hashes with unlike steps, each of which is a
 * bijection of its state.
 */
export function fingerprint(key: string): number {
  let [low, high] = [key.length, 0x2545f491];
  for (let index = 0; index < key.length; index++) {
    const unit = key.charCodeAt(index);
    low = Math.imul(low ^ unit, 0x85ebca6b);
    low ^= low >>> 13;
    high = Math.imul(high + unit, 0xc2b2ae35);
    high ^= high >>> 16;
  }
  return (Math.imul(high, 0x9e3779b1) >>> 11) * 2 ** 32 + (low >>> 0);
}
