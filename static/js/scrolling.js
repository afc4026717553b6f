// Parts of a page that scroll on a small screen.

/** Without a focusable thing inside, a keyboard could not scroll one in every browser. */
function makeReachable() {
  for (const box of document.querySelectorAll(".card, .scroller, .pane, .picture")) {
    if (!box.querySelector("a, input, textarea, button:not(:disabled)") && box.scrollWidth > box.clientWidth) box.tabIndex = 0;
  }
}

addEventListener("resize", makeReachable);
document.addEventListener("page:morphed", makeReachable);
makeReachable();

const section = document.querySelector(".sections [aria-current]");
if (section) section.parentElement.scrollLeft = section.offsetLeft - innerWidth / 3;
