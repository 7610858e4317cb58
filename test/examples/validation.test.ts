import { expect, test, vi } from "vitest";

// The expected counts are those that pandas finds in the file.
test("the validation example finds the faults of the bird strike reports", async () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  try {
    const { report, byPhase } = await import("../../examples/validation.js");
    expect(log.mock.calls[0][0]).toContain('15 failures: "C" at index 299');
    expect(report.counts.map(({ column, failures }) => [column, failures])).toEqual([
      ["Effect Amount of damage", 15],
      [null, 24],
    ]);
    expect(report.warnings.map(({ column }) => column)).toEqual(["Cost Repair", "Cost Total $"]);
    expect(await report.valid.len()).toBe(9961);
    expect(await byPhase.invalid.index.toList()).toEqual([1216, 2604, 5497, 8525, 9006]);
  } finally {
    log.mockRestore();
    warn.mockRestore();
  }
});
