import { execFile } from "node:child_process";
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";

/** The one user of a secure broker. */
export const KAFKA_USER = { username: "station", password: "gale-force-9-s3cr3t" };

export interface Credentials {
  /** A self-signed certificate for 127.0.0.1, as PEM. The broker shows it, and trusts it. */
  readonly certificateFile: string;
  readonly keyFile: string;
  /** The broker's settings that go with them. */
  readonly properties: Readonly<Record<string, string>>;
}

/** Makes a key and a certificate in `folder`, with openssl. */
export async function makeCredentials(folder: string): Promise<Credentials> {
  const certificateFile = join(folder, "certificate.pem");
  const keyFile = join(folder, "key.pem");
  const storeFile = join(folder, "store.pem");
  await promisify(execFile)("openssl", [
    ...["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=broker"],
    ...["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", keyFile, "-out", certificateFile],
  ]);
  await writeFile(storeFile, [await readFile(keyFile), await readFile(certificateFile)]);
  const { username, password } = KAFKA_USER;
  const login = "org.apache.kafka.common.security";
  const scram = `${login}.scram.ScramLoginModule required;`;
  const listeners = ["sasl", "sasl_tls"].flatMap((name) => [
    [
      `listener.name.${name}.plain.sasl.jaas.config`,
      `${login}.plain.PlainLoginModule required user_${username}="${password}";`,
    ],
    [`listener.name.${name}.scram-sha-256.sasl.jaas.config`, scram],
    [`listener.name.${name}.scram-sha-512.sasl.jaas.config`, scram],
  ]);
  return {
    certificateFile,
    keyFile,
    properties: {
      "ssl.keystore.type": "PEM",
      "ssl.keystore.location": storeFile,
      "ssl.truststore.type": "PEM",
      "ssl.truststore.location": certificateFile,
      "listener.name.mutual_tls.ssl.client.auth": "required",
      "sasl.enabled.mechanisms": "PLAIN,SCRAM-SHA-256,SCRAM-SHA-512",
      ...Object.fromEntries(listeners),
    },
  };
}
