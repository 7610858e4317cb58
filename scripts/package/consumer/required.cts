import assert = require("node:assert/strict");
import pt = require("pintail");
import testing = require("pintail/testing");
import validate = require("pintail/validate");

// A program that loads pintail both ways has one set of classes, options and sessions.
async function main(): Promise<void> {
  const imported = await import("pintail");
  for (const [one, other] of [
    [pt, imported],
    [testing, await import("pintail/testing")],
    [validate, await import("pintail/validate")],
  ] as const)
    assert.deepEqual({ ...one }, { ...other });
  assert.ok(validate.SchemaError.prototype instanceof imported.PintailError);

  pt.setOption("display.max_rows", 7);
  assert.equal(imported.getOption("display.max_rows"), 7);

  let statements = 0;
  const session = await pt.connect({ onQuery: () => statements++ });
  const total: number | null = await session.use(() => imported.range(4).col("id").sum().item());
  assert.deepEqual([total, statements], [6, 1]);
  await session.close();
  await testing.assertFrameEqual(pt.range(2), new pt.DataFrame({ id: [0, 1] }));
}

void main();
