import { hasFeaturesOf } from "../../api/version.js";
import { textFile, textOf } from "../file-tree.js";
import type { SecuritySetup, SecurityTask } from "./setup.js";

const REALMS = "xpack.security.authc.realms.";

/** The user is in the file realm, which no request can change: a page cannot lock docs-test out. */
export function xPackSecurity({ server, user, username, password, hash }: SecurityTask): SecuritySetup {
  const withLine = (name: string, line: string) =>
    [name, textFile(`${textOf(user.files.get(name))}\n${line}\n`)] as const;
  const realms = Object.keys(user.settings).filter((key) => key.startsWith(REALMS));
  // Before 8.0, a server with realms of the user's has no others.
  const lacksFileRealm = realms.length > 0 && !realms.some((key) => key.startsWith(`${REALMS}file.`));
  // `elastic` is a built-in user, whose password comes from the keystore.
  const files =
    username === "elastic"
      ? []
      : [withLine("users", `${username}:${hash}`), withLine("users_roles", `superuser:${username}`)];
  return {
    settings: {
      "xpack.security.enabled": true,
      "xpack.security.authc.token.enabled": true,
      ...(hasFeaturesOf(server, "6.7") && { "xpack.security.authc.api_key.enabled": true }),
      ...(lacksFileRealm && hasFeaturesOf(server, "7") && { [`${REALMS}file.docs_test.order`]: -1000 }),
    },
    files: new Map(files),
    keystore: { "bootstrap.password": password },
  };
}
