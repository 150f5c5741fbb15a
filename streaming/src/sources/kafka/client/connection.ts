// The one file that reaches inside kafkajs, which is why its version is pinned. kafkajs frames
// requests, agrees on versions and logs in. Its consumer is left out: it makes several objects for
// each record. Only instances made here are changed, so a user's own kafkajs behaves as ever.
import { connect as connectTcp, isIP, type Socket } from "node:net";
import { connect as connectTls } from "node:tls";
import Broker from "kafkajs/src/broker/index.js";
import ConnectionPool from "kafkajs/src/network/connectionPool.js";
import Decoder from "kafkajs/src/protocol/decoder.js";
import Encoder from "kafkajs/src/protocol/encoder.js";
import protocolErrors from "kafkajs/src/protocol/error.js";
import fetchRequest from "kafkajs/src/protocol/requests/fetch/v10/request.js";
import type { BrokerAddress, Endpoint } from "./endpoint.js";
import type { BrokerRequests, FetchedPartition, PartitionFetch } from "./protocol.js";
import { ResponseReader } from "./response-reader.js";

const CONNECT_TIMEOUT_MS = 10_000;
const REQUEST_TIMEOUT_MS = 30_000;
const KEEP_ALIVE_MS = 60_000;
const OFFSET_OUT_OF_RANGE = 1;
const METADATA_KEY = 3;
const FIRST_METADATA_WITH_IDS = 10;
const UUID_BYTES = 16;

/** kafkajs logs errors that are then retried, and what it logs may hold parts of a login. */
const silent = { namespace: () => silent, debug() {}, info() {}, warn() {}, error() {} };

/** One socket to one broker, whose requests are answered in turn. It does not reconnect. */
export class Connection {
  readonly requests: BrokerRequests;
  /** Resolves once logged in. */
  readonly ready: Promise<void>;
  private readonly broker: Broker;
  private socket: Socket | undefined;
  private isClosed = false;

  constructor(
    private readonly address: BrokerAddress,
    private readonly endpoint: Endpoint,
  ) {
    const connectionPool = new ConnectionPool({
      ...address,
      sasl: endpoint.sasl,
      clientId: "windrow",
      connectionTimeout: CONNECT_TIMEOUT_MS,
      requestTimeout: REQUEST_TIMEOUT_MS,
      logger: silent,
      socketFactory: ({ onConnect }) => this.openSocket(onConnect),
    });
    const [connection] = connectionPool.pool;
    connectionPool.pool.fill(connection);
    stopIdleSpinning(connection.requestQueue);
    this.broker = new Broker({ connectionPool, logger: silent, allowAutoTopicCreation: false });
    this.requests = this.broker;
    this.ready = this.broker.connect();
    this.ready.catch(() => this.close());
  }

  get isOpen(): boolean {
    return !this.isClosed;
  }

  /**
   * Committed record batches, as bytes that are good until the second fetch after this one.
   * Only the first partition that has any may pass its `maxBytes`.
   */
  fetch(partitions: readonly PartitionFetch[], maxWaitMs: number): Promise<FetchedPartition[]> {
    const request = fetchRequest({
      replicaId: -1,
      maxWaitTime: maxWaitMs,
      minBytes: 1,
      maxBytes: partitions.reduce((sum, { maxBytes }) => sum + maxBytes, 0),
      topics: [{ topic: this.endpoint.topic, partitions }],
    });
    return this.send(request, decodeFetch);
  }

  /** What tells the topic from an earlier one of its name. Brokers before Kafka 2.8 have none. */
  async topicId(): Promise<string | undefined> {
    if (this.broker.versions[METADATA_KEY]!.maxVersion < FIRST_METADATA_WITH_IDS) return undefined;
    const encode = async () => encodeMetadata(this.endpoint.topic);
    const request = { apiKey: METADATA_KEY, apiVersion: FIRST_METADATA_WITH_IDS, encode };
    return this.send(request, decodeTopicId);
  }

  /** Fails every request that is still unanswered. */
  close(): void {
    this.isClosed = true;
    this.socket?.destroy(new Error("the connection was closed"));
  }

  private send<Result>(request: object, decode: (decoder: Decoder) => Decoded<Result>) {
    return this.broker.connectionPool.send({
      request,
      response: {
        decode: (bytes) => decode(new Decoder(bytes)),
        parse: ({ result }: Decoded<Result>) => result,
      },
    });
  }

  private openSocket(onConnect: () => void): Socket {
    if (this.isClosed || this.socket) throw new Error("the connection was closed");
    const { host, port } = this.address;
    const { tls } = this.endpoint;
    const servername = isIP(host) ? undefined : host;
    const onread = new ResponseReader(
      (response) => this.deliver(response),
      (error) => this.socket?.destroy(error),
    );
    const options = { host, port, onread };
    this.socket = tls
      ? connectTls({ ...options, servername, ...tls }, onConnect)
      : connectTcp(options, onConnect);
    this.socket.once("close", () => this.close());
    return this.socket.setKeepAlive(true, KEEP_ALIVE_MS).setNoDelay();
  }

  /** kafkajs copies what it is given onto the pieces it holds, unless it holds none. */
  private deliver(response: Buffer): void {
    const [connection] = this.broker.connectionPool.pool;
    connection.chunks = [];
    connection.processData(response);
  }
}

/** With nothing to send, kafkajs would set a timer of negative delay again and again. */
function stopIdleSpinning(queue: ConnectionPool["pool"][0]["requestQueue"]): void {
  const schedule = queue.scheduleCheckPendingRequests.bind(queue);
  queue.scheduleCheckPendingRequests = () => {
    if (queue.pending.length > 0) schedule();
  };
}

interface Decoded<Result> {
  /** kafkajs holds the next request back for this many milliseconds. */
  readonly clientSideThrottleTime: number;
  readonly result: Result;
}

/** Version 10, the first that serves zstd. */
function decodeFetch(decoder: Decoder): Decoded<FetchedPartition[]> {
  const clientSideThrottleTime = decoder.readInt32();
  throwIfError(decoder.readInt16());
  decoder.readInt32(); // session
  const topics = decoder.readArray(() => {
    decoder.readString(); // name
    return decoder.readArray(decodeFetchedPartition);
  });
  return { clientSideThrottleTime, result: topics.flat() };
}

function decodeFetchedPartition(decoder: Decoder): FetchedPartition {
  const partition = decoder.readInt32();
  const errorCode = decoder.readInt16();
  const isOutOfRange = errorCode === OFFSET_OUT_OF_RANGE;
  if (!isOutOfRange) throwIfError(errorCode);
  decoder.forward(3 * 8); // high watermark, last stable offset, first offset
  const aborted = decoder.readArray(() => ({
    producerId: decoder.readInt64(),
    firstOffset: Number(decoder.readInt64()),
  }));
  return { partition, isOutOfRange, aborted, bytes: decoder.readBytes() ?? Buffer.alloc(0) };
}

function encodeMetadata(topic: string): Encoder {
  const NO_TAGS = 0;
  const ONE_ITEM = 2;
  return new Encoder()
    .writeBuffer(Buffer.of(NO_TAGS, ONE_ITEM))
    .writeBuffer(Buffer.alloc(UUID_BYTES))
    .writeUVarIntString(topic)
    .writeBuffer(Buffer.of(NO_TAGS))
    .writeBuffer(Buffer.alloc(3)) // create no topic, list no rights on the cluster or the topic
    .writeBuffer(Buffer.of(NO_TAGS));
}

function decodeTopicId(decoder: Decoder): Decoded<string | undefined> {
  decoder.readTaggedFields();
  const clientSideThrottleTime = decoder.readInt32();
  decoder.readUVarIntArray(() => {
    decoder.readInt32(); // a broker's id, host, port and rack
    decoder.readUVarIntString();
    decoder.readInt32();
    decoder.readUVarIntString();
    decoder.readTaggedFields();
  });
  decoder.readUVarIntString(); // cluster
  decoder.readInt32(); // controller
  decoder.readUVarInt(); // number of topics
  throwIfError(decoder.readInt16());
  decoder.readUVarIntString(); // name
  const id = decoder.readBytes(UUID_BYTES)!;
  return {
    clientSideThrottleTime,
    result: id.some(Boolean) ? id.toString("base64url") : undefined,
  };
}

function throwIfError(code: number): void {
  if (code !== 0) throw protocolErrors.createErrorFromCode(code);
}
