export interface Address {
  readonly host: string;
  readonly port: number;
}

/** "host:port", as Redis and the clients' address maps write it. */
export function nameOf({ host, port }: Address): string {
  return `${host}:${port}`;
}
