import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { zipSync } from "fflate";
import { install } from "../../src/server/local/install.js";
import { findJdk } from "../../src/server/local/jdk.js";
import { ELASTICSEARCH_7, local, type Scratch, waiting } from "./server-fixture.js";

const SOURCE = `
import java.util.*;
import org.elasticsearch.common.settings.Setting;

public class Greeting extends org.elasticsearch.plugins.Plugin {
  public List<Setting<?>> getSettings() {
    return Collections.singletonList(Setting.simpleString("index.greeting", Setting.Property.IndexScope));
  }
}`;

export function descriptor(version: string, product = "elasticsearch"): Uint8Array {
  const lines = ["name=greeting", "description=Greets", "version=1", "classname=Greeting", "java.version=1.8"];
  return Buffer.from([...lines, `${product}.version=${version}`].join("\n"));
}

/** The server from Maven, in the cache. */
export async function cachedHome(server = ELASTICSEARCH_7): Promise<string> {
  return (await install(server, { ...waiting, config: local(server, { distribution: "maven" }) })).installation.home;
}

/** Builds a plugin for Elasticsearch 7.6.2 that adds the index setting `greeting`. Gives its zip. */
export async function buildGreetingPlugin(scratch: Scratch): Promise<string> {
  const folder = scratch.folder({ "Greeting.java": SOURCE });
  const jars = path.join(await cachedHome(), "lib", "*");
  const args = ["-source", "8", "-target", "8", "-proc:none", "-cp", jars, "Greeting.java"];
  execFileSync(path.join(findJdk(ELASTICSEARCH_7).home, "bin", "javac"), args, { cwd: folder, stdio: "pipe" });
  const files = {
    "plugin-descriptor.properties": descriptor("7.6.2"),
    "greeting.jar": zipSync({ "Greeting.class": fs.readFileSync(path.join(folder, "Greeting.class")) }),
    "config/words.txt": Buffer.from("hello\n"),
  };
  fs.writeFileSync(path.join(folder, "greeting.zip"), zipSync(files));
  return path.join(folder, "greeting.zip");
}
