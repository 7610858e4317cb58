const [form, main, status, routes, queries] = ["form", "main", "#status", "tbody", "#queries"].map((selector) =>
  document.querySelector(selector),
);

/** Strings become text nodes, so nothing from the server is read as HTML. */
function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

const counted = (count, noun) => `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;

function routeRow({ origin, destination, flights, meanDelay, lateShare }) {
  const cells = [
    `${origin} – ${destination}`,
    flights.toLocaleString("en-US"),
    meanDelay?.toFixed(1) ?? "",
    `${(lateShare * 100).toFixed(1)}%`,
  ];
  return element("tr", ...cells.map((text) => element("td", text)));
}

function queryBlock({ sql, parameters, rows, durationMs }) {
  const values = parameters.length ? `, with ${JSON.stringify(parameters)}` : "";
  const caption = `${counted(rows ?? 0, "row")} in ${Math.round(durationMs)} ms${values}`;
  return element("figure", element("figcaption", caption), element("pre", sql));
}

let pending;

async function refresh() {
  // Closing the previous request stops its queries on the server.
  pending?.abort();
  pending = new AbortController();
  const { signal } = pending;
  const query = new URLSearchParams([...new FormData(form)].filter(([, value]) => value));
  history.replaceState(null, "", `?${query}`);
  main.ariaBusy = "true";
  try {
    const response = await fetch(`api/report?${query}`, { signal });
    const report = await response.json();
    if (!response.ok) throw new Error(report.error);
    status.textContent = counted(report.count, "flight");
    routes.replaceChildren(...report.routes.map(routeRow));
    queries.replaceChildren(...report.queries.map(queryBlock));
    await Plotly.react("chart", report.figure);
  } catch (error) {
    if (!signal.aborted) status.textContent = error.message;
  }
  if (!signal.aborted) main.ariaBusy = "false";
}

const airports = await (await fetch("api/airports")).json();
for (const select of [form.origin, form.destination]) select.append(...airports.map((code) => new Option(code)));
for (const [name, value] of new URLSearchParams(location.search)) {
  const input = form.elements.namedItem(name);
  if (input) input.value = value;
}
form.addEventListener("change", refresh);
form.addEventListener("submit", (event) => event.preventDefault());
await refresh();
