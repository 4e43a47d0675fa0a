// The browser's part of the Explorer's tour (explorer/tour.py). While a scene has a `spotlight`,
// the panel with that key stands out and the others fade.

const OPTION_OF_KEY = { ArrowRight: "next", ArrowLeft: "back", Escape: "close" };

/** Light the scene's panel. As the tour begins and ends, the focus moves to its buttons. */
export function showSpotlight(board, spotlight) {
  const isTouring = Boolean(spotlight);
  const wasTouring = board.node.classList.contains("mf-touring");
  if (!isTouring && !wasTouring) return;
  board.node.classList.toggle("mf-touring", isTouring);
  for (const { node } of board.panels) {
    node.classList.toggle("mf-spotlight", node.dataset.key === spotlight);
  }
  if (isTouring === wasTouring) return;
  board.node.querySelector('[data-key="step"]')?.setAttribute("aria-live", "polite");
  const buttons = board.node.querySelectorAll('[data-key="tour"] button');
  buttons[isTouring ? 1 : 0]?.focus(); // That is "Next", or "Tour" again.
}

/** Step or close the tour by a key, and say whether the key was used. */
export function onTourKey(board, event) {
  const option = board.scene?.spotlight && OPTION_OF_KEY[event.key];
  if (!option || event.target.closest?.("input, textarea, select")) return false;
  board.send({ action: "tour", text: option });
  return true;
}
