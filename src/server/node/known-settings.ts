import { absentComponent } from "../../api/components.js";
import { titleOf } from "../../api/product.js";
import type { Distribution } from "./distribution.js";
import type { Settings } from "./node-settings.js";

/** A server does not start with a setting of a module that it lacks, and one configuration may serve several servers. */
export function withoutAbsentModules(
  settings: Settings,
  server: Distribution,
  notify: (message: string) => void,
): Settings {
  const components = [...server.modules, ...server.plugins];
  const has = { product: server.product, xpack: components.includes("x-pack-core"), components };
  return Object.fromEntries(
    Object.entries(settings).filter(([key]) => {
      const absent = absentComponent("setting", key, has);
      if (absent) notify(`The setting ${key} is left out: this ${titleOf(server)} does not have ${absent.name}.`);
      return !absent;
    }),
  );
}
