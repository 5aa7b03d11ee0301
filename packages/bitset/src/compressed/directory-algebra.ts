/** The algebra of whole sets: it pairs the containers that have the same key, and shares those that have no partner. */
import { share } from "./container.js";
import { countShared, intersect, type Operation, subtract } from "./container-algebra.js";
import { Directory } from "./directory.js";

/** A search costs about as much as stepping over this many keys. */
const LONGEST_WALK = 16;

/** The index of the first key from `start` on that is at least `key`. */
function advance(directory: Directory, start: number, key: number): number {
  const { keys } = directory;
  if (start + LONGEST_WALK < keys.length && keys[start + LONGEST_WALK] < key) return directory.seek(key);
  let index = start;
  while (index < keys.length && keys[index] < key) index++;
  return index;
}

/** Applies a union, difference or symmetric difference to `target`. Only the chunks of `source` are visited. */
export function update(target: Directory, source: Directory, operation: Operation): void {
  const { containers } = target;
  const { keys: sourceKeys, containers: sourceContainers } = source;
  const missing: number[] = [];
  let emptied: number[] | undefined;
  for (let theirs = 0, ours = 0; theirs < sourceKeys.length; theirs++) {
    ours = advance(target, ours, sourceKeys[theirs]);
    if (target.isAt(ours, sourceKeys[theirs])) {
      const result = operation(containers[ours], sourceContainers[theirs]);
      if (result !== undefined) containers[ours] = result;
      else if (emptied === undefined) emptied = [ours];
      else emptied.push(ours);
    } else if (operation !== subtract) {
      missing.push(theirs);
    }
  }
  if (emptied !== undefined) removeChunks(target, emptied);
  insertChunks(target, source, missing);
  target.changed();
}

/** Shares the chunks of `source` at `missing`. Merging from the back moves none that lies before the first new one. */
function insertChunks({ keys, containers }: Directory, source: Directory, missing: number[]): void {
  const { keys: sourceKeys, containers: sourceContainers } = source;
  let from = keys.length - 1;
  for (const theirs of missing) {
    keys.push(sourceKeys[theirs]);
    containers.push(share(sourceContainers[theirs]));
  }
  for (let left = missing.length; left > 0; left--) {
    const key = sourceKeys[missing[left - 1]];
    for (; from >= 0 && keys[from] > key; from--) {
      keys[from + left] = keys[from];
      containers[from + left] = containers[from];
    }
    keys[from + left] = key;
    containers[from + left] = sourceContainers[missing[left - 1]];
  }
}

/** Removes the chunks at `indices`, which ascend. */
function removeChunks({ keys, containers }: Directory, indices: number[]): void {
  let kept = indices[0];
  for (let index = kept; index < keys.length; index++) {
    if (index === indices[index - kept]) continue;
    keys[kept] = keys[index];
    containers[kept++] = containers[index];
  }
  keys.length = containers.length = kept;
}

/** The values in both. With `consumes`, the containers of `a` may be reused, so the result must take its place. */
export function intersection(a: Directory, b: Directory, consumes: boolean): Directory {
  const result = new Directory();
  for (let ours = 0, theirs = 0; ours < a.keys.length && theirs < b.keys.length; ) {
    const key = a.keys[ours];
    if (key < b.keys[theirs]) {
      ours = advance(a, ours + 1, b.keys[theirs]);
    } else if (key > b.keys[theirs]) {
      theirs = advance(b, theirs + 1, key);
    } else {
      const container = a.containers[ours++];
      const common = intersect(consumes ? container : share(container), b.containers[theirs++]);
      if (common === undefined) continue;
      result.keys.push(key);
      result.containers.push(common);
    }
  }
  return result;
}

/** The number of values in both. With `anyWillDo`, it stops counting once it has found some. */
export function intersectionSize(a: Directory, b: Directory, anyWillDo: boolean): number {
  const { keys: ourKeys } = a;
  const { keys: theirKeys } = b;
  if (ourKeys.length > theirKeys.length) return intersectionSize(b, a, anyWillDo);
  let size = 0;
  for (let ours = 0, theirs = 0; ours < ourKeys.length; ours++) {
    const key = ourKeys[ours];
    theirs = advance(b, theirs, key);
    if (theirs === theirKeys.length) break;
    if (theirKeys[theirs] !== key) continue;
    size += countShared(a.containers[ours], b.containers[theirs]);
    if (anyWillDo && size > 0) break;
  }
  return size;
}

export function isWithin(inner: Directory, outer: Directory): boolean {
  return inner.containers.every((container, index) => {
    const place = outer.seek(inner.keys[index]);
    if (!outer.isAt(place, inner.keys[index])) return false;
    const other = outer.containers[place];
    return container.size <= other.size && countShared(container, other) === container.size;
  });
}
