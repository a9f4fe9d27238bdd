// @ts-check
// Keeps a page in step with the plan, and a form's lines and switches in step with its site.

const pollMilliseconds = 1000;

/** Whether the form holds something that has not been sent. */
let edited = false;

/**
 * @param {string} url
 * @returns {Promise<Document>}
 */
async function fetchPage(url) {
  const response = await fetch(new URL(url, location.origin));
  return new DOMParser().parseFromString(await response.text(), "text/html");
}

/**
 * Gives an element the contents that it has in a fresher page.
 * @param {Document} fresh
 * @param {string} id
 */
function adopt(fresh, id) {
  const [here, there] = [document.getElementById(id), fresh.getElementById(id)];
  if (here && there && here.innerHTML !== there.innerHTML) {
    here.replaceChildren(...there.childNodes);
  }
}

/** @returns {Promise<void>} */
async function refreshIfStale() {
  /** @type {{tag: string}} */
  const status = await (await fetch(new URL("/v1/status", location.origin))).json();
  if (status.tag === document.body.dataset.tag) return;
  const fresh = await fetchPage(location.pathname + location.search);
  for (const id of ["menu", "revision", "content"]) adopt(fresh, id);
  if (!edited && !document.querySelector("#controls:focus-within")) adopt(fresh, "controls");
  document.body.dataset.tag = fresh.body.dataset.tag;
}

/** @returns {Promise<void>} */
async function follow() {
  const revision = /** @type {HTMLElement} */ (document.getElementById("revision"));
  try {
    if (!document.hidden) {
      await refreshIfStale();
      revision.classList.remove("lost");
    }
  } catch {
    if (!revision.classList.contains("lost")) revision.textContent = "The console does not answer, so this page may be out of date.";
    revision.classList.add("lost");
    document.body.dataset.tag = "";
  }
  setTimeout(follow, pollMilliseconds);
}

document.addEventListener("input", async ({ target }) => {
  edited = true;
  if (target instanceof HTMLSelectElement && target.name === "exchange" && document.getElementById("from")) {
    const exchange = target.value;
    const fresh = await fetchPage(`${location.pathname}?${new URLSearchParams({ exchange })}`);
    if (target.value === exchange) for (const id of ["from", "switches"]) adopt(fresh, id);
  }
});

document.addEventListener("click", ({ target }) => {
  if (target instanceof Element && target.matches("[data-print]")) print();
});

// A large map on a small screen starts at the caller's site.
const start = document.querySelector(".compact .site.near, .compact .site.first");
if (start) {
  const frame = /** @type {Element} */ (start.closest(".scroll"));
  frame.scrollLeft = start.getBoundingClientRect().x - frame.clientWidth / 2;
}

setTimeout(follow, pollMilliseconds);
