export interface Address {
  readonly host: string;
  readonly port: number;
}

/** "host:port", as Redis and the clients' address maps write it. */
export function nameOf({ host, port }: Address): string {
  return `${host}:${port}`;
}

/** Where to dial the addresses that Redis announces: `natMap` in ioredis, and `nodeAddressMap` in redis. */
export type AddressMap = Record<string, Address | undefined> | ((name: string) => Address | null | undefined);

export function translate(map: AddressMap | undefined, address: Address): Address {
  return (typeof map === "function" ? map(nameOf(address)) : map?.[nameOf(address)]) ?? address;
}
