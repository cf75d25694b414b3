// The package re-exports its core, but its "exports" map hides the declarations.
declare module "asciidoctor" {
  export * from "@asciidoctor/core";
}
