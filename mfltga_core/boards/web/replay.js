// Drives the board (board.js) from the scenes that are stored in an HTML replay, with no server.
// explorer/replay.py writes them into the page as the "film".

import { Board } from "./board.js";
import { clamp } from "./dom.js";

const film = JSON.parse(document.getElementById("film").textContent);
const lastFrame = film.frames.length - 1;
let position = 0; // It is counted in frames, and lies between two of them during Play.

function positionAfter({ action, amount }) {
  const targets = {
    play: position + (amount * lastFrame) / film.seconds,
    scrub: Math.round(amount * lastFrame),
    back: Math.floor(position) - 1,
    step: Math.floor(position) + 1,
    end: lastFrame,
    reset: 0,
  };
  // A film of one frame lasts no time, which would make Play's target NaN.
  return clamp(targets[action] ?? position, 0, lastFrame) || 0;
}

function answer(command) {
  position = positionAfter(command);
  const frame = Math.floor(position);
  const buttons = [
    { action: "back", label: "Back", shortcut: "ArrowLeft", enabled: frame > 0 },
    { action: "step", label: "Step", shortcut: "ArrowRight", enabled: frame < lastFrame },
    { action: "end", label: "Run to end", shortcut: "End", enabled: frame < lastFrame },
    { action: "reset", label: "Reset", shortcut: "Home", enabled: frame > 0 },
  ];
  const { scene, status } = film.frames[frame];
  const progress = frame / Math.max(lastFrame, 1);
  const transport = { buttons, status, progress, ended: frame === lastFrame };
  const scenes = [{ ...scene, transport }];
  board.receive({ scenes, figures: film.figures, subject: "replay" }, true);
}

const board = new Board(document.querySelector("main"), {
  Plotly: window.Plotly,
  standIns: film.standIns,
  ask: answer,
});
answer({});
