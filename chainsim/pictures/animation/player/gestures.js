// Pointing at the network: a tap picks a party, a drag pans, and a pinch or Ctrl + wheel zooms.

const TAP_DISTANCE = 6;

function listenForGestures(view, camera, { onMove, onTap, onHover }) {
  const fingers = new Map();
  let travelled = 0;

  const pointOf = (event) => {
    const box = view.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  };
  const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

  function drag(finger, to) {
    const from = fingers.get(finger);
    const other = [...fingers.values()].find((point) => point !== from);
    fingers.set(finger, to);
    travelled += distance(from, to);
    if (!camera.canZoom) return;
    if (other) camera.zoomBy(distance(to, other) / (distance(from, other) || 1), other);
    else camera.moveBy([to[0] - from[0], to[1] - from[1]]);
    onMove();
  }

  function hover(point) {
    const party = camera.partyAt(point);
    view.classList.toggle("pointing", party !== null);
    onHover(party);
  }

  view.addEventListener("pointerdown", (event) => {
    if (event.target.closest("button")) return;
    if (!fingers.size) travelled = 0;
    fingers.set(event.pointerId, pointOf(event));
    view.setPointerCapture(event.pointerId);
  });
  view.addEventListener("pointermove", (event) => {
    if (fingers.has(event.pointerId)) drag(event.pointerId, pointOf(event));
    else hover(pointOf(event));
  });
  view.addEventListener("pointerup", (event) => {
    const wasDown = fingers.delete(event.pointerId);
    if (wasDown && travelled < TAP_DISTANCE) onTap(camera.partyAt(pointOf(event)));
  });
  view.addEventListener("pointercancel", (event) => fingers.delete(event.pointerId));
  view.addEventListener(
    "wheel",
    (event) => {
      if (!camera.canZoom || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      camera.zoomBy(Math.exp(clamp(-event.deltaY, -40, 40) / 100), pointOf(event));
      onMove();
    },
    { passive: false },
  );
}
