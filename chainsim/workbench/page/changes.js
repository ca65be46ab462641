// The bar above every view: what is changed, the variants, and what can be taken away.

const DOWNLOADS = {
  scenario: "Scenario",
  html: "Report",
  xlsx: "Workbook",
};
let download = null; // not in `ui`: a reload should not fetch the file again

const replacingChanges = (name, keys) =>
  act(name, keys, "page", () => forget(`${desk.open.name} [`));

const chip = (key, content, label, remove) =>
  el(
    "li",
    { class: "chip", "data-key": key },
    content,
    remove && button("×", remove, { "aria-label": label, title: label }),
  );

const clipped = (text) => (text.length > 60 ? `${text.slice(0, 60)}…` : text);

function changesRow() {
  const { changes, variants } = desk.open;
  // The row is there either way, so that a first change moves nothing from under the pointer.
  if (!changes.length)
    return el(
      "div",
      { class: "row", id: "changes" },
      aside(
        "This is the base: the scenario as it stands. What you change under Explore is listed here, and holds in every view.",
      ),
    );
  const [key, isKept] = ["variant name", variants.some((x) => x.is_shown)];
  const isChanged = changes.some((x) => !x.is_shared);
  const keep = (event) => {
    event.preventDefault();
    act("keep", { name: ui.typed[key] ?? "" }, key, () => forget(key));
  };
  const name = el("input", {
    type: "text",
    "aria-label": "A name for the variant",
    placeholder: "A name",
    value: ui.typed[key] ?? "",
    oninput: (event) => update(() => (ui.typed[key] = event.target.value)),
  });
  return el(
    "div",
    { class: "row", id: "changes" },
    el("h2", {}, "Changed"),
    el(
      "ul",
      {},
      changes.map((x) =>
        chip(
          x.path,
          el(
            "span",
            {},
            `${x.what} ${clipped(x.was)} → `,
            el("b", {}, clipped(x.now)),
            x.is_shared && ", for the base too",
          ),
          `Undo ${x.what}`,
          () => replacingChanges("undo", { path: x.path }),
        ),
      ),
    ),
    isChanged && button("Back to the base", () => replacingChanges("undo", { path: null })),
    isChanged &&
      !isKept &&
      el("form", { class: "row", onsubmit: keep }, name, el("button", {}, "Keep as a variant")),
    problem(errors.has(key) && sentence(errors.get(key))),
  );
}

function variantsRow() {
  const { variants, is_writable: isWritable, file } = desk.open;
  if (!variants.length) return null;
  const entry = ({ name, is_saved: isSaved, is_shown: isShown }) =>
    chip(
      name,
      button(name, () => replacingChanges("show", { name }), {
        class: "plain",
        "aria-pressed": String(isShown),
      }),
      `Drop the variant ${name}`,
      !isSaved && (() => act("drop", { name })),
    );
  const isUnsaved = variants.some((x) => !x.is_saved);
  return el(
    "div",
    { class: "row", id: "variants" },
    el("h2", {}, "Variants"),
    el("ul", {}, variants.map(entry)),
    isUnsaved &&
      (isWritable
        ? button(`Save them in ${file}`, () => act("save"))
        : aside("Download the scenario to keep them.")),
  );
}

function downloads() {
  const ask = (what) =>
    update(
      () =>
        (download = {
          what,
          replications: chosen().futures ?? USUAL_FUTURES,
          at: Date.now(),
          name: desk.open.name,
        }),
    );
  return el(
    "div",
    { class: "row", id: "downloads", role: "group", "aria-label": "Download" },
    el("span", { class: "muted" }, "Download"),
    Object.entries(DOWNLOADS).map(([what, title]) => button(title, () => ask(what))),
  );
}

function downloadRow() {
  if (download?.name !== desk.open.name) return null;
  const job = work(
    "download",
    { what: download.what, replications: download.replications },
    download.at,
  );
  if (job.state === "done" && !job.isFetched) {
    job.isFetched = true;
    el("a", { href: addressOf(`${job.path}/file`), download: job.found.name }).click();
  }
  const close = button("Close", () => update(() => (download = null)));
  const done = (found) =>
    !job.isStale && [
      el("p", { role: "status" }, `Downloaded ${found.name}. `, close),
      found.commands.length > 0 && commands(found.commands),
    ];
  return el("div", { id: "download" }, outcome(job, done));
}

function changesBar() {
  const isQuiet = ui.view !== "explore" && !desk.open.changes.length;
  const rows = present([!isQuiet && changesRow(), variantsRow(), downloadRow()]);
  return (
    rows.length > 0 &&
    el("section", { id: "bar", class: "panel", "aria-label": "Changes and variants" }, rows)
  );
}
