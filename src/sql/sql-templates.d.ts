declare module "virtual:sql-templates" {
  /** The text of each file in `sql-templates/`, by folder. */
  const files: Readonly<Record<string, readonly string[]>>;
  export default files;
}
