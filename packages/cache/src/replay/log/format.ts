/** What the user said about the log. */
export interface Fields {
  /** The fields that together make the key. Empty if none was named. */
  readonly key: readonly string[];
  readonly size?: string;
  readonly cost?: string;
  /** The decimal mark, for numbers that could be read in two ways. */
  readonly decimal?: "." | ",";
}

/** Takes what a reader finds. */
export interface Sink {
  /** `key` is a fingerprint. `size` and `cost` are 1 where the log has none. */
  request(key: number, size: number, cost: number): void;
  /** `reason` completes "line 7 ...". */
  skip(line: number, reason: string): void;
}

/** A log whose format is known. */
export interface Log {
  /** Completes "Read as ...". */
  readonly description: string;
  readonly hasSizes: boolean;
  /** A doubt about the format, for the user. */
  readonly warning?: string;
  read(sink: Sink): Promise<void>;
}

/** Completes a description, as in `CSV; key "url", size "bytes"`. */
export function describeFields(format: string, key: readonly string[], size?: string, cost?: string): string {
  return `${format}; key ${key.join(" and ")}${size ? `, size ${size}` : ""}${cost ? `, cost ${cost}` : ""}`;
}
