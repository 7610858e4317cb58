// Importing pintail loads no other package, and the first answer loads only DuckDB.
const assert = require("node:assert/strict");
const pt = require("pintail");

const others = () => Object.keys(require.cache).filter((file) => /node_modules.(?!pintail)/.test(file));

assert.deepEqual(others(), []);
for (const [name, value] of Object.entries(pt)) if (/^[A-Z]/.test(name)) assert.equal(value.name, name);
new pt.Series([1, 2])
  .sum()
  .item()
  .then((total) =>
    assert.deepEqual([total, others().filter((file) => !/@duckdb.node-bindings|detect-libc/.test(file))], [3, []]),
  );
