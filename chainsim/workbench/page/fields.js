// One labelled field, with its unit, its help and any error at it.

const idOf = (key) => encodeURIComponent(key);
const textAt = (key, field) => ui.typed[key] ?? field.text;

/** `commit` is called when the user has finished with a new text: on Enter, or on leaving. */
function field(key, given, commit, error = errors.get(key), more = {}) {
  const id = idOf(key);
  const note = (event) => update(() => (ui.typed[key] = event.target.value));
  const isNew = () => key in ui.typed && (ui.typed[key] !== given.text || Boolean(error));
  const shared = {
    id,
    "aria-describedby": `${id}-help ${id}-error`,
    "aria-invalid": Boolean(error) && "true",
    ...more,
  };
  const control = given.choices
    ? el(
        "select",
        {
          ...shared,
          value: textAt(key, given) || given.default,
          onchange: (event) => (note(event), commit?.()),
        },
        !given.default && el("option", { value: "" }, "(none)"),
        given.choices.map((x) => el("option", { value: x }, { true: "yes", false: "no" }[x] ?? x)),
      )
    : el("input", {
        ...shared,
        type: "text",
        value: textAt(key, given),
        placeholder: given.default,
        autocomplete: "off",
        autocapitalize: "off",
        spellcheck: "false",
        oninput: note,
        onblur: (event) => event.target.isConnected && isNew() && commit?.(),
        onkeydown: (event) => {
          if (event.key === "Escape") update(() => forget(key));
          if (event.key === "Enter" && commit && isNew()) commit();
        },
      });
  const unit = !given.choices && given.unit;
  return el(
    "div",
    { class: given.is_changed ? "field changed" : "field", "data-key": key },
    el(
      "label",
      { for: id },
      given.label,
      given.is_changed && el("span", { class: "was" }, ` was ${given.was || "not set"}`),
    ),
    control,
    given.slider,
    problem(error && sentence(error), `${id}-error`),
    el("p", { class: "help", id: `${id}-help` }, given.help, " ", unit && el("i", {}, `(${unit})`)),
  );
}

/** The field among some that a message starts with, if any, and the rest of the message. */
function blame(message, keys) {
  const key = keys.find((x) => message.startsWith(`${x}: `));
  return { key, text: key ? message.slice(key.length + 2) : message };
}
