// The frame: the scenario that is open, and the four views of it.

const VIEWS = {
  explore: ["Explore", exploreView],
  negotiate: ["Negotiate", negotiateView],
  play: ["Play", playView],
  files: ["Start from files", filesView],
};

const openScenario = (name, view) =>
  act("open", { name }, "page", () => {
    ui.view = view ?? (ui.view === "files" ? "explore" : ui.view);
  });

const examplesPanel = () =>
  panel(
    "examples",
    "Choose an example",
    el(
      "p",
      {},
      "chainsim simulates firms that buy and sell on credit. Open an example to change it, to negotiate its terms or to play one of its firms. Or start from your own files.",
    ),
    el(
      "div",
      { class: "cards" },
      desk.examples.map((x) =>
        button(
          [el("b", {}, x.title), el("span", {}, x.about)],
          () => openScenario(x.name, x.view),
          { class: "card example" },
        ),
      ),
    ),
  );

function header() {
  const options = [...Object.entries(desk.own), ...desk.examples.map((x) => [x.name, x.title])];
  const tab = ([name, [title]]) =>
    button(title, () => update(() => (ui.view = name)), {
      "aria-current": ui.view === name && "page",
    });
  return el(
    "header",
    {},
    el(
      "div",
      { class: "row" },
      el("h1", {}, "chainsim"),
      desk.open &&
        select("scenario", "Scenario", options, desk.open.name, (name) => openScenario(name)),
      desk.open && downloads(),
    ),
    el("nav", { "aria-label": "Views" }, Object.entries(VIEWS).map(tab)),
  );
}

// Pressing a button leaves a field, whose answer could move the button from under the click.
const press = { isDown: false, hasHeldBack: false };

function endPress() {
  press.isDown = false;
  if (press.hasHeldBack) setTimeout(render); // after the click
}

function render() {
  press.hasHeldBack = press.isDown;
  if (press.isDown) return;
  if (!desk) return setText(byId("app"), errors.get("page") ?? "");
  const [title, view] = VIEWS[ui.view];
  document.title = `${title}${desk.open ? `: ${desk.open.file}` : ""} · chainsim`;
  // Drawings learn their widths from the first pass. A scroll bar that comes with them needs a third.
  for (let pass = 0; pass < 3 && (pass === 0 || !isFitted()); pass++) {
    const body = el(
      "main",
      {},
      problem(errors.has("page") && sentence(errors.get("page"))),
      desk.open && changesBar(),
      desk.open || ui.view === "files" ? view() : examplesPanel(),
    );
    morphChildren(byId("app"), [header(), body]);
  }
  renderStatus();
}

useDecimals(2);
addEventListener("resize", render);
addEventListener("pointerdown", (event) => {
  press.isDown = event.button === 0 && Boolean(event.target.closest("button, summary"));
});
for (const name of ["pointerup", "pointercancel", "contextmenu"]) addEventListener(name, endPress);
// A file that misses its box would otherwise replace the page.
for (const name of ["dragover", "drop"])
  addEventListener(
    name,
    (event) => event.dataTransfer.types.includes("Files") && event.preventDefault(),
  );
addEventListener("visibilitychange", () => document.hidden || act("state")); // another tab may have changed it
act("state");
