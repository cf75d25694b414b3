import { isList, member, sameValue, toJson, type Value } from "../json/value.js";
import type { AnalyzersStep } from "../plan/test.js";
import { type Random, seeded } from "../text/random.js";
import type { RunContext } from "./context.js";
import { fail } from "./failure.js";
import { statusAndReason } from "./refusal.js";
import { send } from "./request.js";
import { Response } from "./response.js";

const STRINGS = 100;

/** The first and last code point of each script that words are drawn from. */
const SCRIPTS: readonly (readonly [number, number])[] = [
  [0x61, 0x7a], // Latin, three times over, since most analyzers work on it
  [0x41, 0x7a],
  [0x21, 0x7e],
  [0xc0, 0x17f], // Latin with accents
  [0x370, 0x3ff], // Greek
  [0x400, 0x4ff], // Cyrillic
  [0x531, 0x587], // Armenian
  [0x5d0, 0x5ea], // Hebrew
  [0x621, 0x6ff], // Arabic
  [0x900, 0x97f], // Devanagari
  [0x980, 0x9ff], // Bengali
  [0xb80, 0xbff], // Tamil
  [0xe01, 0xe5b], // Thai
  [0x10a0, 0x10ff], // Georgian
  [0x3041, 0x30ff], // Hiragana and Katakana
  [0x4e00, 0x9fa5], // Han
  [0xac00, 0xd7a3], // Hangul
  [0xff01, 0xff9f], // Full-width and half-width forms
  [0x10400, 0x1044f], // Deseret, beyond 16 bits
];

function randomString(random: Random): string {
  const word = (): string => {
    const [first, last] = SCRIPTS[random(SCRIPTS.length)] ?? [0x61, 0x7a];
    return String.fromCodePoint(...Array.from({ length: 1 + random(10) }, () => first + random(last - first + 1)));
  };
  return Array.from({ length: 1 + random(12) }, word).join(" ");
}

export async function compareAnalyzers(step: AnalyzersStep, context: RunContext): Promise<void> {
  const random = seeded(`${step.first} ${step.second}`);
  const text = Array.from({ length: STRINGS }, () => randomString(random));
  const [first, second] = [
    await tokens(step, step.first, text, context),
    await tokens(step, step.second, text, context),
  ];
  const longer = first.length >= second.length ? first : second;
  const index = longer.findIndex((_, position) => !sameValue(first[position], second[position]));
  if (index < 0) return;
  const shown = (token: Value | undefined): string => (token === undefined ? "no more tokens" : toJson(token));
  fail(
    step.at,
    `the analyzers differ at token ${index + 1}: ${step.first} gives ${shown(first[index])}, ${step.second} gives ${shown(second[index])}`,
  );
}

async function tokens(
  { index, at }: AnalyzersStep,
  analyzer: string,
  text: readonly string[],
  context: RunContext,
): Promise<readonly Value[]> {
  const request = {
    method: "POST",
    target: `/${encodeURIComponent(index)}/_analyze`,
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ analyzer, text }),
  };
  const response = new Response(await send(request, at, context), request.method, at);
  const found = member(response.body, "tokens");
  return isList(found) ? found : fail(at, `analyzing with ${analyzer} failed with ${statusAndReason(response)}`);
}
