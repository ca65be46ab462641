// The small pieces that every view uses.

const button = (text, onclick, more = {}) =>
  el("button", { type: "button", onclick, ...more }, text);

const panel = (id, title, ...children) =>
  el("section", { id, class: "panel", "aria-label": title }, el("h2", {}, title), children);

const aside = (...text) => el("p", { class: "muted" }, text);
const capitalised = (text) => text[0].toUpperCase() + text.slice(1);
// A path or a key keeps its spelling.
const sentence = (text) =>
  (/^[a-z]+[ ,]/.test(text) ? capitalised(text) : text) + (/[.?!]$/.test(text) ? "" : ".");
const futures = (count) => `${whole(count)} future${count === 1 ? "" : "s"}`;
const warnings = (texts) => texts.map((text) => el("p", { class: "warning" }, sentence(text)));
const problem = (text, id) => text && el("p", { class: "error", role: "alert", id }, text);

const folded = (key, title, ...children) =>
  el("details", { "data-key": key }, el("summary", {}, title), children);

const notes = (key, texts) =>
  texts.length > 0 &&
  folded(
    key,
    `What was read, rounded or assumed (${texts.length})`,
    el(
      "ul",
      {},
      texts.map((x) => el("li", {}, x)),
    ),
  );

/** The first cell of a row is its heading. A wide table scrolls, and the keyboard can scroll it. */
const table = (label, header, rows, isMarked = () => false) =>
  el(
    "div",
    { class: "scroll", tabindex: 0, role: "region", "aria-label": label, "data-key": label },
    el(
      "table",
      {},
      el(
        "thead",
        {},
        el(
          "tr",
          {},
          header.map((x) => el("th", { scope: "col" }, x)),
        ),
      ),
      el(
        "tbody",
        {},
        rows.map(([first, ...others], place) =>
          el(
            "tr",
            { class: isMarked(place) && "marked" },
            el("th", { scope: "row" }, first),
            others.map((x) => el("td", {}, x)),
          ),
        ),
      ),
    ),
  );

const select = (key, label, options, value, pick) =>
  el(
    "label",
    { class: "inline" },
    label,
    el(
      "select",
      {
        "data-key": key,
        "aria-label": label,
        value: String(value),
        onchange: (event) => pick(event.target.value),
      },
      options.map(([option, text]) => el("option", { value: String(option) }, text)),
    ),
  );

const FUTURES = [200, 1000, 10000];
const futuresSelect = (name, usual) =>
  select(
    name,
    "Futures",
    FUTURES.map((x) => [x, whole(x)]),
    chosen()[name] ?? usual,
    (x) => choose({ [name]: +x }),
  );

function commands(lines, needsDownload = !desk.open.is_users) {
  const copy = (line) => (event) =>
    navigator.clipboard.writeText(line).then(() => (event.target.textContent = "Copied"));
  return el(
    "div",
    { class: "commands" },
    aside(
      `The same at the command line${needsDownload ? ", once you have downloaded the scenario" : ""}:`,
    ),
    lines.map((line) =>
      el(
        "div",
        {},
        el("code", {}, line),
        button("Copy", copy(line), { "aria-label": "Copy the command" }),
      ),
    ),
  );
}

/** What some work has found, drawn by `draw`, and what became of it if it did not finish. */
function outcome(job, draw) {
  const isCut = job.state === "cancelled";
  const kept = !job.found
    ? ""
    : job.isStale
      ? " What is shown is from before your last change."
      : " What is shown is a first look.";
  return [
    problem(job.error && sentence(job.error), `${job.name}-error`),
    isCut && el("p", { class: "warning" }, `Cancelled.${kept}`),
    (isCut || job.error) && button("Run it again", job.again),
    job.found && !job.error
      ? el(
          "div",
          {
            class: job.isStale ? "found stale" : "found",
            "data-key": job.name,
            "aria-busy": String(job.state === "running"),
          },
          draw(job.found),
        )
      : job.state === "running" && aside("Working…"),
  ];
}

const card = (key, title, value, ...lines) =>
  el(
    "div",
    { class: "card", "data-key": key },
    el("h3", {}, title),
    el("p", { class: "value" }, value),
    lines,
  );

/** A drawing as wide as its place. That is known only once the place is on the page. */
function fitting(key, draw, more = {}) {
  const width = document.querySelector(`[data-fit="${CSS.escape(key)}"]`)?.clientWidth ?? 0;
  return el(
    "div",
    { "data-key": key, "data-fit": key, "data-width": width, ...more },
    width > 0 && draw(width),
  );
}

const isFitted = () =>
  [...document.querySelectorAll("[data-fit]")].every((x) => +x.dataset.width === x.clientWidth);
