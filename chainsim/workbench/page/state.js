// The server holds the scenario, its changes, the game and the files: that is `desk`. The tab holds
// what is selected and what is half typed: that is `ui`. Both outlast a reload.

const TOKEN = new URLSearchParams(location.search).get("token");
const STORE = `chainsim ${TOKEN.slice(0, 6)}`;

let desk = null;
const ui = {
  view: "explore",
  typed: {},
  choices: {},
  ...JSON.parse(sessionStorage.getItem(STORE)),
};
const errors = new Map(); // by the key of the field or button that met them

/** What is selected in the open scenario. */
const chosen = () => (ui.choices[desk.open.name] ??= {});

function update(change) {
  change();
  sessionStorage.setItem(STORE, JSON.stringify(ui));
  render();
}

const choose = (choices) => update(() => Object.assign(chosen(), choices));

function forget(prefix) {
  for (const key of Object.keys(ui.typed)) if (key.startsWith(prefix)) delete ui.typed[key];
  for (const key of errors.keys()) if (key.startsWith(prefix)) errors.delete(key);
}

const firmNames = () => desk.open.parties.filter((x) => x.role === "firm").map((x) => x.name);
const linkName = ({ seller, buyer }) => `${seller} → ${buyer}`;
