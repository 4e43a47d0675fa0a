// Drives the board (board.js) from the Streamlit app. ui/board.py is the other end.
// Streamlit calls the default export whenever the server sends new scenes.

import { Board } from "./board.js";
import { element, setText } from "./dom.js";
import { redrawBlankPages, watchLeaving } from "./navigation.js";

const RETRY_MS = 5000;
const LINK_DELAY_MS = 400; // Browsers limit how often the address may change.

let plotlyLoading;

/** Load plotly.js once. Streamlit's own copy also claims `window.Plotly`, so ours is kept here. */
function loadPlotly(url) {
  plotlyLoading ??= new Promise((resolve, reject) => {
    const script = element("script", "", { src: url });
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => {
      plotlyLoading = undefined;
      reject(new Error("The drawing library could not be loaded. Reload the page."));
    };
    document.head.append(script);
  });
  return plotlyLoading;
}

/** Carries one board's commands to the server, and its scenes back. */
class Connection {
  constructor(parent, { plotly, standIns }) {
    this.pagePath = location.pathname;
    const notice = element("p", "mf-loading", { textContent: "Loading the pictures…" });
    parent.append(notice);
    const showBoard = (Plotly) => {
      notice.remove();
      this.board = new Board(parent, { Plotly, standIns, ask: (command) => this.ask(command) });
      this.board.onIdle = () => this.showLink();
      this.isLeaving = watchLeaving(this.pagePath, this.board.listeners.signal);
      redrawBlankPages();
    };
    // After a failure the promise never settles, so nothing goes on to use the missing board.
    const showFailure = (error) => new Promise(() => setText(notice, error.message));
    this.ready = loadPlotly(plotly).then(showBoard, showFailure);
  }

  ask(command) {
    this.requestId = `${Date.now()}-${Math.random()}`;
    const { subject, figures } = this.board;
    const request = { id: this.requestId, subject, command, drawn: [...figures.keys()] };
    // A request that is sent while the connection is down is lost, so it is sent until it is
    // answered. The server carries out each id only once.
    const send = (attempt) => {
      const isOpen = this.requestId === request.id && this.board.commandUnderWay;
      if (!isOpen || this.board.isDisposed) return;
      if (!this.isLeaving()) this.setStateValue("request", { ...request, attempt });
      this.retryTimer = setTimeout(() => send(attempt + 1), RETRY_MS);
    };
    clearTimeout(this.retryTimer);
    send(0);
  }

  async receive({ data, setStateValue }) {
    this.setStateValue = setStateValue;
    await this.ready;
    this.link = data.link;
    const isAnswer = this.board.commandUnderWay && data.answered === this.requestId;
    this.board.receive(data, isAnswer);
    this.linkTimer ??= setTimeout(() => this.showLink(), LINK_DELAY_MS);
  }

  /** Put the link to what is shown into the address bar. */
  showLink() {
    clearTimeout(this.linkTimer);
    this.linkTimer = undefined;
    const isStale = this.link !== null && location.search !== `?${this.link}`;
    const isOnItsPage = location.pathname === this.pagePath && this.board.node.isConnected;
    if (isStale && isOnItsPage) history.replaceState(history.state, "", `?${this.link}`);
  }
}

const connections = new WeakMap();

export default function onNewData(component) {
  const parent = component.parentElement;
  if (!connections.has(parent)) connections.set(parent, new Connection(parent, component.data));
  const connection = connections.get(parent);
  connection.receive(component);
  // Streamlit calls this before the next data too, so it checks that the board has really gone.
  return () =>
    setTimeout(async () => {
      await connection.ready;
      if (parent.isConnected) return;
      connection.board.dispose();
      connections.delete(parent);
    });
}
