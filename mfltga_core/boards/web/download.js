// Saves a panel's figure as an image file, with its title and at the zoom that is on the screen.

import { element } from "./dom.js";

export const IMAGE_WIDTH = 800;
const IMAGE_HEIGHT = 640;
const TITLE_ROOM_PX = 90;

function escapeHtml(text) {
  return element("span", "", { textContent: text }).innerHTML;
}

/** `shownLayout` is the layout of the plot on the screen. `format` is "svg" or "png". */
export function downloadImage(board, panel, { data, layout }, shownLayout, format) {
  const axisNames = Object.keys(layout).filter((key) => /^[xy]axis/.test(key));
  for (const name of axisNames) {
    const shown = shownLayout[name];
    if (shown?.autorange === false) {
      Object.assign(layout[name], { range: shown.range, autorange: false });
    }
  }
  layout.title = { text: escapeHtml(panel.title), subtitle: { text: escapeHtml(panel.note) } };
  layout.margin = { ...layout.margin, t: TITLE_ROOM_PX };
  layout.paper_bgcolor = board.theme.paper;
  const filename = panel.title.toLowerCase().replace(/[^a-z0-9]+/g, "-");
  const size = { width: IMAGE_WIDTH, height: IMAGE_HEIGHT, scale: format === "png" ? 2 : 1 };
  board.Plotly.downloadImage({ data, layout }, { format, filename, ...size });
}
