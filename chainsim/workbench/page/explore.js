// Explore: pick a part of the chain, change it, and see what follows.

function timelinePanel(figures) {
  // It waits for the figures' first look, so as not to slow that down.
  const job = figures.isStale ? requests.get("timeline") : work("timeline", {});
  const draw = (found) => [
    found.remark && aside(found.remark),
    el("iframe", {
      title: "The timeline",
      sandbox: "allow-scripts",
      src: addressOf(`${found.path}/file`),
      "data-key": found.path,
    }),
    el(
      "a",
      { href: addressOf(`${found.path}/file`), target: "_blank" },
      "Open it in a tab of its own",
    ),
    commands(found.commands),
  ];
  return panel(
    "timeline",
    "One future, period by period",
    job?.scenario === desk.open.name
      ? outcome({ ...job, isStale: job.isStale || figures.isStale }, draw)
      : aside("It follows the figures."),
  );
}

/** On a phone the figures are out of sight while a field is changed, so the first two stay in view. */
const glance = (job) =>
  job.found &&
  el(
    "a",
    { id: "glance", href: "#figures", class: job.isStale && "stale" },
    job.found.figures
      .slice(0, 2)
      .map((x) =>
        el(
          "span",
          {},
          `${x.label} `,
          el("b", {}, x.base === null ? x.value : `${x.base} → ${x.value}`),
        ),
      ),
  );

function exploreView() {
  const job = figuresWork();
  return [
    panel(
      "chain",
      "The supply chain",
      aside(
        `${desk.open.horizon}. Goods follow the arrows, and money comes back. A darker firm is likelier to pay late. Pick a party or a link to change it.`,
      ),
      map(pickedPart(), job.found?.firms),
    ),
    el(
      "div",
      { class: "columns", id: "exploring" },
      el("div", {}, glance(job), editor()),
      figuresPanel(job),
    ),
    timelinePanel(job),
  ];
}
