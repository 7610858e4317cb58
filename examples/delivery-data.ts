import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";

// Made-up restaurants, drivers and orders. The same seed gives the same files.

export interface Restaurant {
  restaurant_id: number;
  licence: string;
  name: string;
  cuisine: string;
  city: string;
  rating: number | null;
  reviews: number;
}

export interface Driver {
  driver_id: number;
  permit: string;
  driver: string;
  vehicle: string;
  vehicle_year: number;
}

export interface Order {
  order_id: number;
  restaurant_key: string;
  driver_key: string;
  placed: string;
  amount: number;
}

export const FIRST_DAY = Date.UTC(2025, 0, 1);
export const DAYS = 75;

const CUISINES = ["Ethiopian", "Georgian", "Korean", "Lebanese", "Peruvian"];
const CITIES = ["Leeds", "Porto", "Tartu"];
const ADJECTIVES = ["Amber", "Blue", "Little", "Old", "Smoky", "Wandering"];
const NOUNS = ["Fig", "Heron", "Kettle", "Lantern", "Olive"];
const PEOPLE = ["Ada", "Bruno", "Chen", "Dara", "Emil", "Farah", "Gus", "Hana"];
const VEHICLES = ["bicycle", "car", "scooter"];

/** Writes `restaurants.jsonl`, `drivers.jsonl` and `orders.jsonl` into a folder. */
export async function writeDeliveryData(folder: string, seed = 2025): Promise<void> {
  let state = seed;
  // Park and Miller's generator.
  const below = (count: number): number => {
    state = (state * 48271) % 2147483647;
    return state % count;
  };
  const pick = <T>(items: readonly T[]): T => items[below(items.length)];

  const restaurants = Array.from(
    { length: 60 },
    (_, i): Restaurant => ({
      restaurant_id: i + 1,
      licence: `R-${100 + i}`,
      name: `${pick(ADJECTIVES)} ${pick(NOUNS)}${pick([" Restaurant", " Kitchen", ""])}`,
      cuisine: pick(CUISINES),
      city: pick(CITIES),
      // A few are too new to have been rated.
      ...(i % 17 === 16 ? { rating: null, reviews: 0 } : { rating: (250 + below(250)) / 100, reviews: 1 + below(900) }),
    }),
  );
  const drivers = Array.from(
    { length: 25 },
    (_, i): Driver => ({
      driver_id: i + 1,
      permit: `D-${500 + i}`,
      driver: `${pick(PEOPLE)} ${pick([..."KLMNPRST"])}.`,
      vehicle: pick(VEHICLES),
      vehicle_year: 2008 + below(17),
    }),
  );
  const orders = Array.from(
    { length: 3000 },
    (_, i): Order => ({
      order_id: i + 1,
      // Some orders name a restaurant that has since left.
      restaurant_key: below(50) ? pick(restaurants).licence : "R-gone",
      driver_key: pick(drivers).permit,
      placed: new Date(FIRST_DAY + below(DAYS * 86_400) * 1000).toISOString().slice(0, 19),
      amount: (800 + below(7000)) / 100,
    }),
  );

  await mkdir(folder, { recursive: true });
  for (const [name, rows] of Object.entries({ restaurants, drivers, orders }))
    await writeFile(join(folder, `${name}.jsonl`), rows.map((row) => `${JSON.stringify(row)}\n`).join(""));
}
