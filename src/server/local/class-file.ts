const UTF8 = 1;
/** The bytes after the tag of each other kind of constant (The Java Virtual Machine Specification, 4.4). */
const CONSTANT_SIZES: Readonly<Record<number, number>> = {
  3: 4,
  4: 4,
  5: 8,
  6: 8,
  7: 2,
  8: 2,
  9: 4,
  10: 4,
  11: 4,
  12: 4,
  15: 3,
  16: 2,
  17: 4,
  18: 4,
  19: 2,
  20: 2,
};
const RETURN = 0xb1;

/** The class with each `void` method of that name returning at once, or `undefined` if it has none. */
export function withEmptyMethod(classFile: Uint8Array, method: string): Buffer | undefined {
  const bytes = Buffer.from(classFile);
  const { texts, end } = readConstants(bytes);
  const textAt = (offset: number): string => texts.get(bytes.readUInt16BE(offset)) ?? "";

  const interfaces = end + 6;
  let at = interfaces + 2 + 2 * bytes.readUInt16BE(interfaces);
  const parts: Buffer[] = [];
  let copied = 0;
  // Fields and methods have the same form, and only methods have code.
  for (const _members of ["fields", "methods"]) {
    const count = bytes.readUInt16BE(at);
    at += 2;
    for (let member = 0; member < count; member++) {
      const wanted = textAt(at + 2) === method && textAt(at + 4).endsWith(")V");
      const attributes = bytes.readUInt16BE(at + 6);
      at += 8;
      for (let attribute = 0; attribute < attributes; attribute++) {
        const next = at + 6 + bytes.readUInt32BE(at + 2);
        if (wanted && textAt(at) === "Code") {
          parts.push(bytes.subarray(copied, at + 2), emptyCode(bytes.readUInt16BE(at + 8)));
          copied = next;
        }
        at = next;
      }
    }
  }
  return parts.length === 0 ? undefined : Buffer.concat([...parts, bytes.subarray(copied)]);
}

/** The class with one of its texts replaced, such as the name of a class that it calls. */
export function withConstant(classFile: Uint8Array, from: string, to: string): Buffer {
  const bytes = Buffer.from(classFile);
  const at = bytes.subarray(0, readConstants(bytes).end).indexOf(textConstant(from));
  if (at < 0) return bytes;
  return Buffer.concat([bytes.subarray(0, at), textConstant(to), bytes.subarray(at + textConstant(from).length)]);
}

function textConstant(text: string): Buffer {
  const bytes = Buffer.from(text);
  return Buffer.concat([Buffer.of(UTF8, bytes.length >> 8, bytes.length & 0xff), bytes]);
}

function readConstants(bytes: Buffer): { texts: ReadonlyMap<number, string>; end: number } {
  const texts = new Map<number, string>();
  let at = 10;
  for (let index = 1; index < bytes.readUInt16BE(8); index++) {
    const tag = bytes.readUInt8(at);
    const size = tag === UTF8 ? 2 + bytes.readUInt16BE(at + 1) : CONSTANT_SIZES[tag];
    if (size === undefined) throw new Error(`A class file has a constant of the unknown kind ${tag}`);
    if (tag === UTF8) texts.set(index, bytes.toString("utf8", at + 3, at + 1 + size));
    // A long or a double takes two places.
    else if (size === 8) index++;
    at += 1 + size;
  }
  return { texts, end: at };
}

/** A Code attribute after its name: one instruction, no stack, no handlers, no attributes. */
function emptyCode(locals: number): Buffer {
  const code = Buffer.alloc(17);
  code.writeUInt32BE(code.length - 4, 0);
  code.writeUInt16BE(locals, 6);
  code.writeUInt32BE(1, 8);
  code.writeUInt8(RETURN, 12);
  return code;
}
