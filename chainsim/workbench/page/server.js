// Talking to the server: actions, which change the desk, and work, which takes time.

const addressOf = (path, more = {}) => `${path}?${new URLSearchParams({ token: TOKEN, ...more })}`;
let isCutOff = false;

async function fetchJson(address, options) {
  const response = await fetch(address, options).catch(() => null);
  isCutOff = !response || response.status === 403;
  if (isCutOff) throw new Error("the workbench has stopped; start chainsim serve again");
  const answer = await response
    .json()
    .catch(() => ({ error: "chainsim met a fault; see its terminal" }));
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

let lastPost = Promise.resolve();

/** One after another, so that the server meets them in the order that they were made. */
function inTurn(send) {
  const sent = lastPost.then(send);
  lastPost = sent.catch(() => {});
  return sent;
}

const post = (path, keys = {}) =>
  fetchJson(addressOf(path, { open: desk?.open?.name ?? "" }), {
    method: "POST",
    body: JSON.stringify(keys),
  });

let actionsUnderWay = 0;

/** Send something that changes the desk. A refusal is shown at the control with the key `at`. */
async function changeDesk(send, at, then) {
  actionsUnderWay += 1;
  renderStatus();
  const outcome = await inTurn(send).catch((error) => error);
  actionsUnderWay -= 1;
  update(() => {
    errors.delete("page");
    if (outcome instanceof Error) return errors.set(at, outcome.message);
    if (desk?.open && outcome.open?.key !== desk.open.key) abandon(desk.open.key);
    desk = outcome;
    errors.delete(at);
    then?.();
  });
}

const act = (name, keys, at = "page", then) =>
  changeDesk(() => post(`/do/${name}`, keys), at, then);

// By name, the latest request of each kind. Until it has a result it shows the last one, as stale.
const requests = new Map();

/** Work on a scenario as it no longer is would only slow down what comes next. */
function abandon(key) {
  for (const job of runningWork().filter((x) => x.depends === key)) {
    post(`${job.path}/cancel`).catch(() => {});
    requests.set(job.name, { ...job, wanted: null, state: "done", isStale: true });
  }
}

function request(name, keys, depends, run) {
  const [wanted, last] = [JSON.stringify([keys, depends]), requests.get(name)];
  if (last?.wanted === wanted) return last;
  const scenario = desk.open?.name;
  const found = last?.scenario === scenario ? last?.found : null;
  const mine = {
    name,
    wanted,
    depends,
    scenario,
    found,
    isStale: true,
    state: "running",
    doing: "Starting",
  };
  mine.isLatest = () => requests.get(name) === mine;
  mine.again = () => update(() => (mine.wanted = null));
  requests.set(name, mine);
  run(mine)
    .catch((error) => Object.assign(mine, { state: "failed", error: error.message }))
    .finally(() => mine.isLatest() && render());
  return mine;
}

/** A quick answer about the open scenario. */
const lookUp = (name, keys) =>
  request(name, keys, desk.open.key, async (mine) => {
    const found = await inTurn(() => post(`/do/${name}`, keys));
    Object.assign(mine, { found, keys, isStale: false, state: "done" });
  });

/** Long work, which starts when a view first asks for it with these keys, and reports as it goes. */
const work = (name, keys, depends = desk.open.key) =>
  request(name, keys, depends, async (mine) => {
    const started = await inTurn(() => mine.isLatest() && post(`/work/${name}`, keys));
    mine.path = `/work/${name}/${started.job}`;
    for (let seen = 0; mine.state === "running" && mine.isLatest();) {
      const { found, version, ...status } = await fetchJson(
        addressOf(`${mine.path}/after/${seen}`),
      );
      Object.assign(mine, status);
      seen = version;
      if (found) Object.assign(mine, { found: { ...found, path: mine.path }, isStale: false });
      if (found && mine.isLatest()) render();
      else renderStatus();
    }
  });

const runningWork = () => [...requests.values()].filter((x) => x.state === "running" && x.path);

function renderStatus() {
  const running = runningWork();
  const [first] = running;
  const cancel = () => running.forEach((x) => post(`${x.path}/cancel`).catch(() => {}));
  const isWaiting =
    actionsUnderWay > 0 ||
    press.hasHeldBack ||
    [...requests.values()].some((x) => x.state === "running");
  document.body.dataset.busy = isWaiting;
  const parts = isCutOff
    ? [
        el(
          "span",
          { role: "alert" },
          "The workbench has stopped. Start chainsim serve again, and open its new address.",
        ),
      ]
    : isWaiting && [
        el("span", { role: "status" }, `${first?.doing ?? "Working"}…`),
        el("progress", { "aria-label": "Progress", value: first?.share ?? 0 }),
        first && button("Cancel", cancel, { "data-key": "cancel" }),
      ];
  morphChildren(byId("status"), present([parts]));
}
