// Feeds the board from the frames stored in an HTML replay.

const film = JSON.parse(document.getElementById("film").textContent);
const last = film.frames.length - 1;
let exact = 0;

function answer({ action, amount }) {
  const moves = {
    play: exact + (amount * last) / film.seconds,
    scrub: Math.round(amount * last),
    back: Math.floor(exact) - 1,
    step: Math.floor(exact) + 1,
    end: last,
    reset: 0,
  };
  exact = Math.min(Math.max(moves[action] ?? exact, 0), last) || 0;
  const at = Math.floor(exact);
  const buttons = [
    { action: "back", label: "Back", shortcut: "ArrowLeft", enabled: at > 0 },
    { action: "step", label: "Step", shortcut: "ArrowRight", enabled: at < last },
    { action: "end", label: "Run to end", shortcut: "End", enabled: at < last },
    { action: "reset", label: "Reset", shortcut: "Home", enabled: at > 0 },
  ];
  const { scene, status } = film.frames[at];
  const transport = { buttons, status, progress: at / Math.max(last, 1), ended: at === last };
  board.receive({ scenes: [{ ...scene, transport }], figures: film.figures, subject: "replay" }, true);
}

const board = new Board(document.querySelector("main"), window.Plotly, answer);
answer({});
