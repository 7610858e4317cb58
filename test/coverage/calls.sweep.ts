import * as pt from "pintail";
import { beforeAll, expect, test } from "vitest";
import { MEMBERS, type Member } from "../../scripts/coverage/members.js";
import { isPlainObject } from "../../src/plan/value.js";
import { type Call, callsOfParityCases } from "./calls.js";

const title = ({ owner, name }: Member) => `${owner}.${name}`;
const hasOption = ({ args }: Call, option) => args.some((arg: any) => isPlainObject(arg) && option in arg);

function outcomeOf(member: Member, self, given: unknown[]): Promise<string> {
  return pt.optionContext({ "compute.ops_on_diff_frames": true }, async () => {
    try {
      const result = (member.owner === "pt" ? pt : self)[member.name](...given);
      if (result instanceof Promise) await result;
      return "no error";
    } catch (error) {
      return error instanceof pt.PintailError ? error.message : "not a PintailError";
    }
  });
}

let calls: Map<Member, Call[]>;
beforeAll(async () => {
  calls = await callsOfParityCases();
});

test("every member has a parity case on its owner that pandas answers", () => {
  expect(MEMBERS.filter((member) => !calls.get(member)?.some(({ raises }) => !raises)).map(title)).toEqual([]);
});

test("every option has a parity case", () => {
  const lacking = MEMBERS.flatMap((member) =>
    member.options
      .filter((option) => !calls.get(member)?.some((call) => hasOption(call, option)))
      .map((option) => `${title(member)} ${option}`),
  );
  expect(lacking).toEqual([]);
});

test("every option takes null, for its default or for a meaning of its own", async () => {
  const refusing: string[] = [];
  // In these, null beside the other arguments is a second name or selection.
  for (const member of MEMBERS.filter(({ name, options }) => options.length && !["renameAxis", "filter"].includes(name))) {
    const endsInOptions = (call: Call) =>
      member.options.some((option) => hasOption({ ...call, args: call.args.slice(-1) }, option));
    const found = calls.get(member)?.find((call) => !call.raises && endsInOptions(call));
    if (!found) continue;
    const { self, args } = found;
    const nulls = Object.fromEntries(member.options.map((option) => [option, null]));
    const given = [...args.slice(0, -1), { ...nulls, ...(args.at(-1) as object) }];
    const outcome = await outcomeOf(member, self, given);
    if (outcome !== "no error") refusing.push(`${title(member)}: ${outcome}`);
  }
  expect(refusing).toEqual([]);
});

test("every method refuses an unknown option by name", async () => {
  const ignoring: string[] = [];
  // `pipe` passes all further arguments on.
  for (const member of MEMBERS.filter(({ call, name }) => call.includes("(") && name !== "pipe")) {
    const valid = calls.get(member)?.filter(({ raises }) => !raises) ?? [];
    const withOptions = valid.find(({ args }) =>
      member.options.some((option) => hasOption({ args: args.slice(-1) } as Call, option)),
    );
    const { self, args } = withOptions ?? valid.reduce((a, b) => (b.args.length > a.args.length ? b : a));
    // Every positional is filled, so that the options cannot pass for a mapping.
    const positionals = member.call
      .replace(/^\w+\(|(mask \| )?\{.*|\)$/g, "")
      .split(",")
      .filter((part) => part.trim());
    const leading = withOptions ? args.slice(0, -1) : args;
    const padded = Array.from({ length: Math.max(leading.length, positionals.length) }, (_, i) => leading[i]);
    const given = [...padded, { ...(withOptions && (args.at(-1) as object)), bogus: 1 }];
    const outcome = await outcomeOf(member, self, given);
    if (!outcome.includes("bogus")) ignoring.push(`${title(member)}: ${outcome}`);
  }
  expect(ignoring).toEqual([]);
});
