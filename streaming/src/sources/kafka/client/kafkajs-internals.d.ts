// What connection.ts uses of the modules for which kafkajs ships no types.

declare module "kafkajs/src/broker/index.js" {
  import type ConnectionPool from "kafkajs/src/network/connectionPool.js";

  type BrokerRequests = import("./protocol.js").BrokerRequests;
  interface Broker extends BrokerRequests {
    readonly connectionPool: ConnectionPool;
    readonly versions: Record<number, { maxVersion: number }>;
    connect(): Promise<void>;
  }
  const Broker: new (options: object) => Broker;
  export default Broker;
}

declare module "kafkajs/src/network/connectionPool.js" {
  interface Connection {
    chunks: Buffer[];
    processData(bytes: Buffer): void;
    requestQueue: { pending: unknown[]; scheduleCheckPendingRequests(): void };
  }
  export default class ConnectionPool {
    constructor(options: {
      socketFactory(options: { onConnect(): void }): unknown;
      [setting: string]: unknown;
    });
    pool: [Connection, Connection];
    send<Decoded, Result>(exchange: {
      request: object;
      response: { decode(bytes: Buffer): Decoded; parse(decoded: Decoded): Result };
    }): Promise<Result>;
  }
}

declare module "kafkajs/src/protocol/decoder.js" {
  export default class Decoder {
    constructor(bytes: Buffer);
    forward(byteCount: number): void;
    readInt16(): number;
    readInt32(): number;
    readInt64(): bigint;
    readString(): string | null;
    readBytes(byteCount?: number): Buffer | null;
    readArray<Item>(readItem: (decoder: Decoder) => Item): Item[];
    readUVarInt(): number;
    readUVarIntString(): string | null;
    readUVarIntArray<Item>(readItem: (decoder: Decoder) => Item): Item[] | null;
    readTaggedFields(): unknown;
  }
}

declare module "kafkajs/src/protocol/encoder.js" {
  export default class Encoder {
    writeBuffer(bytes: Buffer): this;
    writeUVarIntString(text: string): this;
  }
}

declare module "kafkajs/src/protocol/error.js" {
  const errors: { createErrorFromCode(code: number): Error };
  export default errors;
}

declare module "kafkajs/src/protocol/requests/fetch/v10/request.js" {
  export default function fetchRequest(fields: object): object;
}
