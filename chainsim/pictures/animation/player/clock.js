// Time. Period p plays from p - 1/2 to p + 1/2, and a paused clock rests on a whole period.

const SPEEDS = [0.25, 0.5, 1, 2, 4, 8];
const SLOWEST_RATE = 1.25; // periods a second
const LONGEST_SECONDS = 90; // for a whole run at normal speed
const prefersStillness = matchMedia("(prefers-reduced-motion: reduce)");

class Clock {
  speed = 1;
  isPlaying = false;
  #time = 1;
  #request;

  constructor(periods, onChange) {
    Object.assign(this, { periods, onChange });
    this.rate = Math.max(SLOWEST_RATE, periods / LONGEST_SECONDS);
  }

  get period() {
    return clamp(Math.round(this.#time), 1, this.periods);
  }

  /** With reduced motion nothing glides: the picture changes a period at a time. */
  get time() {
    return prefersStillness.matches ? this.period : this.#time;
  }

  play() {
    if (this.period === this.periods) this.#time = 0.5;
    this.isPlaying = true;
    this.#next(null);
    this.onChange();
  }

  #next(before) {
    this.#request = requestAnimationFrame((now) => {
      // A hidden tab gets no frames, and should not leap ahead when it is shown again.
      this.#time += Math.min((now - (before ?? now)) / 1000, 0.25) * this.rate * this.speed;
      if (this.#time >= this.periods) return this.pause();
      this.#next(now);
      this.onChange();
    });
  }

  pause() {
    this.goTo(this.period);
  }

  toggle() {
    if (this.isPlaying) this.pause();
    else this.play();
  }

  goTo(period) {
    cancelAnimationFrame(this.#request);
    this.isPlaying = false;
    this.#time = clamp(Math.round(period), 1, this.periods);
    this.onChange();
  }

  step(periods) {
    this.goTo(this.period + periods);
  }

  setSpeed(speed) {
    this.speed = speed;
    this.onChange();
  }

  shiftSpeed(places) {
    this.setSpeed(SPEEDS[clamp(SPEEDS.indexOf(this.speed) + places, 0, SPEEDS.length - 1)]);
  }
}
