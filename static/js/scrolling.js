// Parts of a page that scroll on a small screen.

const showWhetherMore = (box) => box.classList.toggle("more-to-the-right", box.scrollLeft + box.clientWidth < box.scrollWidth - 8);

function markScrollers() {
  for (const box of document.querySelectorAll(".card, .scroller, .pane, .picture")) {
    // Measuring costs a layout, which a large F matrix can do without on a large screen.
    const isReachable = box.querySelector("a, input, textarea, button:not(:disabled)");
    if ((isReachable && innerWidth > 1050) || box.scrollWidth <= box.clientWidth || getComputedStyle(box).overflowX !== "auto") continue;
    // Without a focusable thing inside, a keyboard could not scroll it in every browser.
    if (!isReachable) box.tabIndex = 0;
    showWhetherMore(box);
  }
}

addEventListener("resize", markScrollers);
document.addEventListener("page:morphed", markScrollers);
document.addEventListener("scroll", ({ target }) => innerWidth <= 1050 && target.closest?.("main") && showWhetherMore(target), true);
// A risk graph's answer is at its right.
document.getElementById("graph")?.scrollTo(innerWidth, 0);
markScrollers();

const section = document.querySelector(".sections [aria-current]");
if (section) section.parentElement.scrollLeft = section.offsetLeft - innerWidth / 3;
