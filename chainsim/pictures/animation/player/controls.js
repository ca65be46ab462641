// Play, pause, step, scrub and speed, by mouse and by keyboard.

const LONG_STEP = 10;

class Controls {
  constructor(app) {
    const { clock } = (this.app = app);
    refill(
      byId("speed"),
      SPEEDS.map((speed) => html("option", { value: speed }, `${speed}×`)),
    );
    byId("play").addEventListener("click", () => clock.toggle());
    byId("back").addEventListener("click", () => clock.step(-1));
    byId("forward").addEventListener("click", () => clock.step(1));
    byId("future").addEventListener("click", () => app.toggleFuture());
    byId("scrub").addEventListener("input", (event) => clock.goTo(Number(event.target.value)));
    byId("speed").addEventListener("change", (event) => clock.setSpeed(Number(event.target.value)));
    addEventListener("keydown", (event) => this.#press(event));
  }

  #press(event) {
    const { app } = this;
    const { clock } = app;
    const isTyping = event.target.matches("#search, select") && event.key !== "Escape";
    const pressesButton = event.key === " " && event.target.matches("button");
    if (isTyping || pressesButton || event.ctrlKey || event.metaKey || event.altKey) return;
    const stride = event.shiftKey ? LONG_STEP : 1;
    const action = {
      " ": () => clock.toggle(),
      ArrowLeft: () => clock.step(-stride),
      ArrowRight: () => clock.step(stride),
      Home: () => clock.goTo(1),
      End: () => clock.goTo(clock.periods),
      "-": () => clock.shiftSpeed(-1),
      "+": () => clock.shiftSpeed(1),
      "=": () => clock.shiftSpeed(1),
      "/": () => byId("search").focus(),
      h: () => app.toggleFuture(),
      H: () => app.toggleFuture(),
      Escape: () => (event.target.matches("#search") ? byId("zoom-in").focus() : app.choose(null)),
    }[event.key];
    if (!action) return;
    event.preventDefault();
    action();
  }

  showPeriod(period) {
    byId("scrub").value = period;
    byId("scrub").setAttribute("aria-valuetext", headed(period));
    byId("future").setAttribute("aria-pressed", this.app.hidesFuture);
    setText(byId("period"), when(period));
  }

  showTime() {
    const { isPlaying, speed } = this.app.clock;
    setText(byId("play"), isPlaying ? "Pause" : "Play");
    // Setting it on every frame would undo a choice in the open list.
    if (speed !== this.speed) byId("speed").value = this.speed = speed;
  }
}
