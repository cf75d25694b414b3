import { createCipheriv, pbkdf2Sync, randomBytes } from "node:crypto";
import { crc32 } from "node:zlib";
import type { Product } from "../../api/product.js";

/** Written by Elasticsearch 6.8 to 7.17 and OpenSearch. Later servers read it, and write it again in their own. */
const FORMAT_VERSION = 4;
const HEADER_MAGIC = 0x3fd76c17;
const KEY_ROUNDS = 10_000;

/**
 * A server's keystore, as its `keystore` tool would write it. That tool takes a JVM and a few seconds for each entry,
 * and cannot run in a container that has not started yet.
 */
export function keystoreFile(product: Product, entries: Readonly<Record<string, string>>, password = ""): Buffer {
  // A server that finds no seed adds one, which needs the right to write the file.
  const all = Object.entries({ "keystore.seed": randomBytes(15).toString("base64"), ...entries });
  const plain = Buffer.concat([
    int(all.length),
    ...all.flatMap(([name, value]) => [sized(Buffer.from(name), 2), sized(Buffer.from(value))]),
  ]);
  const [salt, iv] = [randomBytes(64), randomBytes(12)];
  const cipher = createCipheriv("aes-128-gcm", pbkdf2Sync(password, salt, KEY_ROUNDS, 16, "sha512"), iv).setAAD(salt);
  const encrypted = Buffer.concat([cipher.update(plain), cipher.final(), cipher.getAuthTag()]);
  const content = Buffer.concat([
    int(HEADER_MAGIC),
    sized(Buffer.from(`${product}.keystore`), 1),
    int(FORMAT_VERSION),
    Buffer.of(password === "" ? 0 : 1),
    sized(Buffer.concat([salt, iv, encrypted].map((part) => sized(part)))),
    // Lucene's footer: its own magic, the kind of checksum, and a checksum of 64 bits.
    int(~HEADER_MAGIC),
    int(0),
  ]);
  return Buffer.concat([content, int(0), int(crc32(content))]);
}

function int(value: number, bytes = 4): Buffer {
  const buffer = Buffer.alloc(bytes);
  buffer.writeUIntBE(value >>> 0, 0, bytes);
  return buffer;
}

function sized(content: Buffer, lengthBytes = 4): Buffer {
  return Buffer.concat([int(content.length, lengthBytes), content]);
}
