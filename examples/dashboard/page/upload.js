const [input, download, summary] = ["#upload input", "#upload button", "#upload pre"].map((selector) =>
  document.querySelector(selector),
);

/** Sends the chosen file, and hands the answer to `use`. A failure is shown in place of the summary. */
async function send(as, use) {
  const [file] = input.files;
  try {
    const response = await fetch(`api/upload?${new URLSearchParams({ name: file.name, as })}`, { method: "POST", body: file });
    if (!response.ok) throw new Error((await response.json()).error);
    await use(response, file);
  } catch (error) {
    summary.textContent = error.message;
  }
}

async function showSummary(response) {
  const { rows, columns } = await response.json();
  const lines = columns.map(({ name, dtype, missing }) => `${name}: ${dtype}, ${missing} missing`);
  summary.textContent = [`Rows: ${rows}`, ...lines].join("\n");
  download.disabled = false;
}

async function save(response, file) {
  const href = URL.createObjectURL(await response.blob());
  Object.assign(document.createElement("a"), { href, download: file.name.replace(/(\.[^.]*)?$/, ".parquet") }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

input.addEventListener("change", () => {
  download.disabled = true;
  summary.textContent = "";
  if (input.files.length) send("summary", showSummary);
});
download.addEventListener("click", () => send("parquet", save));
