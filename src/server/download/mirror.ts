import type { VendorFile } from "../../api/downloads.js";
import { ClusterError } from "../../errors.js";

/** A vendor's site does not deliver a file, so Maven may be asked. The message says why, to follow "because". */
export class NotAvailable extends Error {}

/** Where to get a vendor's file. Throws NotAvailable if the user has turned the sites off. */
export function addressOf({ site, path }: VendorFile): URL {
  const mirror = process.env.DOCS_TEST_MIRROR?.trim() || site;
  if (mirror === "none") throw new NotAvailable("DOCS_TEST_MIRROR is none");
  if (!/^https?:\/\//i.test(mirror) || !URL.canParse(mirror)) {
    throw new ClusterError("DOCS_TEST_MIRROR must be none, or an address that starts with https:// or http://.");
  }
  const url = new URL(mirror);
  url.pathname = url.pathname.replace(/\/+$/, "") + path;
  return url;
}
