import { request } from "node:http";
import * as pt from "pintail";
import { afterAll, expect, test, vi } from "vitest";
import { startDashboard } from "../../examples/dashboard/server.js";
import { FLIGHTS } from "../../examples/flights-analysis.js";
import { plainDuckDB } from "../support/files.js";

let watch = (_event) => {};
const dashboard = await startDashboard({ onQuery: (event) => watch(event) });
afterAll(() => dashboard.close());

const get = (path: string, init?) => fetch(dashboard.url + path, init);
const report = async (query): Promise<any> => (await get(`api/report?${new URLSearchParams(query)}`)).json();

test("it serves its page on 127.0.0.1, and nothing else", async () => {
  expect(new URL(dashboard.url).hostname).toBe("127.0.0.1");
  expect(await (await get("")).text()).toContain("<h1>US flights");
  expect(await (await get("api/airports")).json()).toContain("SFO");
  for (const path of ["server.ts", "..%2fserver.ts", "/"]) expect((await get(path)).status).toBe(404);
  expect((await get("api/report", { method: "POST" })).status).toBe(405);
});

test("the filters give what plain SQL gives", async () => {
  const got = await report({ origin: "SFO", from: "2001-02-01", to: "2001-02-28", minDistance: 1000 });
  const rows = `from '${FLIGHTS}' where origin = 'SFO' and month(date) = 2 and distance >= 1000`;
  expect([{ count: got.count }]).toEqual(await plainDuckDB(`select count(*)::int as count ${rows}`));
  expect(got.routes.map(({ destination, flights }) => ({ destination, flights }))).toEqual(
    await plainDuckDB(`select destination, count(*)::int as flights ${rows} group by 1 order by 2 desc, 1 limit 10`),
  );
  const daily = await plainDuckDB(`select avg(delay) as mean ${rows} group by day(date) order by day(date)`);
  expect(got.figure.data[0].y).toEqual(daily.map(({ mean }) => expect.closeTo(mean as number, 9)));
});

test("concurrent requests each get their own chart and their own SQL", async () => {
  const asked = { hourly: ["SEA", "bar"], histogram: ["BOS", "bar"], box: ["DEN", "box"] };
  await Promise.all(
    Object.entries(asked).map(async ([chart, [destination, type]]) => {
      const { figure, queries } = await report({ chart, destination });
      expect(figure.data[0].type).toBe(type);
      expect(queries.length).toBeGreaterThanOrEqual(3);
      for (const query of queries) expect(JSON.stringify(query)).toContain(destination);
    }),
  );
});

test.each(["SFO' or '1'='1", "'; select 1; --", "<script>", "$1 ? \\", "a\0b"])(
  "the airport %j is only a value",
  async (origin) => {
    expect(await report({ origin })).toMatchObject({ count: 0, routes: [] });
  },
);

test.each(["from=2001-02-30", "to=soon", "minDistance=1 or 1", "chart=constructor"])("%s is a bad request", async (query) => {
  const response = await get(`api/report?${query}`);
  expect([response.status, await response.json()]).toEqual([400, { error: expect.stringContaining(query.split("=")[0]) }]);
});

test("a closed request aborts its queries, and the server goes on", async () => {
  const controller = new AbortController();
  const codes = [];
  // The count ends first, while the boxes still have all rows to go through.
  watch = ({ error }) => {
    codes.push(error?.code);
    controller.abort();
  };
  await expect(get("api/report?chart=box", { signal: controller.signal })).rejects.toThrow();
  await vi.waitFor(() => expect(codes).toContain("ABORTED"), { timeout: 60_000 });
  expect((await report({ origin: "SFO", chart: "hourly" })).count).toBeGreaterThan(0);
});

const upload = (query: string, body) => get(`api/upload?${query}`, { method: "POST", body });

test("an uploaded workbook comes back as Parquet, and a CSV file as a summary", async () => {
  const rows = [
    { city: "Oslo", rain: 76.5 },
    { city: "Lima", rain: null },
  ];
  const answer = await upload("name=../rain.xlsx&as=parquet", await new pt.DataFrame(rows).toExcel());
  expect(await (await pt.readParquet(answer)).toRecords()).toEqual(rows);
  expect(await (await upload("name=rain.csv", "city;rain\nOslo;76.5\nLima;\n")).json()).toEqual({
    rows: 2,
    columns: [
      { name: "city", dtype: "str", missing: 0 },
      { name: "rain", dtype: "float64", missing: 1 },
    ],
  });
});

test("an upload that is damaged or too large is a bad request", async () => {
  const damaged = await upload("name=rain.xlsx&as=parquet", "not a workbook");
  expect([damaged.status, await damaged.json()]).toEqual([400, { error: expect.stringMatching(/^"the bytes" /) }]);
  const large = request(`${dashboard.url}api/upload`, { method: "POST", headers: { "content-length": 2 ** 30 } });
  const status = await new Promise((resolve) => large.on("response", ({ statusCode }) => resolve(statusCode)).flushHeaders());
  large.destroy();
  expect(status).toBe(400);
});
