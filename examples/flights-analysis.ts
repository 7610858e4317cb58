import * as pt from "pintail";

const DATA = "node_modules/vega-datasets/data";
export const FLIGHTS = `${DATA}/flights-3m.parquet`;
export const AIRPORTS = `${DATA}/airports.csv`;

export interface Flight {
  date: Date;
  delay: number;
  distance: number;
  origin: string;
  destination: string;
}

interface Airport {
  iata: string;
  name: string;
  city: string | null;
  state: string | null;
}

/** Three lazy results over 3 million US flights of 2001. Nothing is computed until one is shown. */
export async function analyseFlights(flightsPath = FLIGHTS, airportsPath = AIRPORTS) {
  const flights = await pt.readParquet<Flight>(flightsPath);
  const airports = await pt.readCsv<Airport>(airportsPath);

  const busyAirports = flights
    .assign({ late: (d) => d.col("delay").gt(15) })
    .groupby("origin", { asIndex: false })
    .agg({
      flights: { column: "delay", aggfunc: "count" },
      meanDelay: { column: "delay", aggfunc: "mean" },
      lateShare: { column: "late", aggfunc: "mean" },
    })
    .filter((d) => d.col("flights").ge(1000))
    .merge(airports.select(["iata", "name", "state"]), { leftOn: "origin", rightOn: "iata" })
    .setIndex("origin");

  const worst = busyAirports.nlargest(10, "meanDelay").select(["name", "flights", "meanDelay", "lateShare"]);

  const rankInState = busyAirports
    .assign({ rank: (d) => d.groupby("state").col("meanDelay").rank({ method: "min", ascending: false }) })
    .nlargest(10, "meanDelay")
    .select(["state", "meanDelay", "rank"]);

  const daily = flights
    .groupby(flights.col("date").dt.date)
    .agg({ meanDelay: { column: "delay", aggfunc: "mean" } })
    .assign({ weekly: (d) => d.col("meanDelay").rolling(7).mean() });

  return { worst, rankInState, daily };
}

/** Three features of each flight, from the earlier departures at its airport. One pass over the file computes them all. */
export async function flightFeatures(flightsPath = FLIGHTS) {
  const flights = (await pt.readParquet<Flight>(flightsPath)).select(["date", "origin", "delay"]);
  const byAirport = flights.groupby("origin");
  return flights.assign({
    previousDelay: byAirport.col("delay").shift(),
    lastHour: byAirport.rolling("1h", { on: "date" }).mean().col("delay").droplevel(0),
    trend: byAirport.col("delay").ewm({ span: 20 }).mean().droplevel(0),
  });
}
