// Guards the change from one page of the app to another.
//
// Streamlit answers a request under the page that sent it. If the board sends one just as the user
// leaves, the answer undoes the change of page, or clears the new page and draws nothing.

const LEAVING_MS = 5000; // A page that is still here this long after a click is staying.
const BLANK_CHECK_MS = 400;
const BLANK_CHECKS_NEEDED = 2; // One is not enough: a page is briefly blank as it is redrawn.
const PAGE_LINKS = "a[data-testid*=Nav]:not([aria-current]), [data-testid=stLogoLink]";
const IDLE_PAGE = "[data-test-script-state=notRunning] [data-testid=stMain]";

/** Return a function that says whether the user has just asked to leave the page at `pagePath`. */
export function watchLeaving(pagePath, signal) {
  let askedAt = -Infinity;
  const noteIf = (isLeaving) => {
    if (isLeaving) askedAt = performance.now();
  };
  const options = { capture: true, signal };
  addEventListener("click", (event) => noteIf(event.target.closest?.(PAGE_LINKS)), options);
  addEventListener("popstate", () => noteIf(location.pathname !== pagePath), options);
  return () => performance.now() - askedAt < LEAVING_MS;
}

let isWatchingForBlankPages = false;

/**
 * Ask for a page again if it stays blank. This covers a change of page that the server makes, which
 * the browser cannot foresee.
 */
export function redrawBlankPages() {
  if (isWatchingForBlankPages) return;
  isWatchingForBlankPages = true;
  let blankChecks = 0;
  setInterval(() => {
    const page = document.querySelector(IDLE_PAGE);
    const isBlank = page && !page.querySelector("p, button");
    blankChecks = isBlank ? blankChecks + 1 : 0;
    if (blankChecks === BLANK_CHECKS_NEEDED) dispatchEvent(new PopStateEvent("popstate"));
  }, BLANK_CHECK_MS);
}
