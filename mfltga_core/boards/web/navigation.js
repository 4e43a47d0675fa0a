// Streamlit answers a request under the page that sent it. One that crosses a change of page undoes
// the change, or clears the new page and draws nothing.

const LEAVING_MS = 5000; // a page that is still here by then is staying
const BLANK_CHECK_MS = 400;
const PAGE_LINKS = "a[data-testid*=Nav]:not([aria-current]), [data-testid=stLogoLink]";

// Gives a function that says whether the user has just asked for another page than `page`.
function watchLeaving(page, signal) {
  let askedAt = -Infinity;
  const note = (leaves) => leaves && (askedAt = performance.now());
  const options = { capture: true, signal };
  addEventListener("click", (event) => note(event.target.closest?.(PAGE_LINKS)), options);
  addEventListener("popstate", () => note(location.pathname !== page), options);
  return () => performance.now() - askedAt < LEAVING_MS;
}

// The browser cannot foresee a change that the server makes, so a cleared page is asked for again.
function redrawBlankPages() {
  let blankChecks = 0;
  window.mfltgaBlankWatch ??= setInterval(() => {
    const main = document.querySelector("[data-test-script-state=notRunning] [data-testid=stMain]");
    blankChecks = main && !main.querySelector("p, button") ? blankChecks + 1 : 0;
    if (blankChecks === 2) dispatchEvent(new PopStateEvent("popstate"));
  }, BLANK_CHECK_MS);
}
