import { draw, generated } from "../harness/data.mjs";

/**
 * A log of events in order of time, about 800 an hour, in eight columns. `kind` has 12 different texts, `note` 200,000 and
 * `account` 20,000 integers. A fifth of `gappy` is missing.
 */
const events = (rows) => `select
    timestamp '2024-01-01' + to_seconds((range * 9) // 2 + ${draw(4, 1)}) as at,
    'kind ' || ${draw(12, 2)} as kind,
    ${draw(20_000, 3)}::bigint as account,
    'Item-' || ${draw(4000, 4)} || ' of ' || ${draw(50, 5)} as note,
    ${draw(10_000_000, 6)} / 10000 as x,
    ${draw(100_000, 7)} / 100 as y,
    ${draw(1000, 8)}::bigint as quantity,
    case when ${draw(5, 9)} > 1 then ${draw(10_000, 10)} / 10 end as gappy
  from range(${rows})`;

export const eventsFile = (rows, format = "parquet") => generated(`events-${rows}.${format}`, events(rows));

/** The events' times as ISO text, all different. */
export const stampsFile = (rows) => generated(`stamps-${rows}.parquet`, `select "at"::text as stamp from (${events(rows)})`);

/** A price for a tenth as many moments as there are events, in order of time. */
export const quotesFile = (rows) =>
  generated(
    `quotes-${rows}.parquet`,
    `select timestamp '2024-01-01' + to_seconds(range * 45) as at, 'kind ' || ${draw(12, 11)} as kind, ${draw(10_000, 12)} / 100 as price
    from range(${Math.ceil(rows / 10)})`,
  );

/** A row for each account. */
export const accountsFile = () =>
  generated(
    "accounts.parquet",
    `select range + 1 as account, 'region ' || ${draw(30, 13)} as region, ${draw(1000, 14)} / 1000 as rate from range(20000)`,
  );
