// Who is here and which field each is in; following someone from page to page; and present mode.
import { currentAddress } from "./address.js";
import { button, make, on, page, postJson, remembered } from "./dom.js";
import { unsaved } from "./drafts.js";
import { open } from "./notes.js";
import { clearToast, toast } from "./toasts.js";
import { replaceQuery } from "./view.js";

const project = page().dataset.draft;
const FOLLOWING = `following:${project}`;
const here = () => location.pathname + currentAddress().search;
let tabs = [], you, reported, reportTimer, followTimer;

const own = () => tabs.find(({ id }) => id === you);
const leads = ({ role }) => role === "facilitator" || role === "scribe";

function report() {
  clearTimeout(reportTimer);
  if (!own() || !leads(own())) return;
  reportTimer = setTimeout(() => {
    const field = document.activeElement.matches("#page :is([data-path], [data-key], .tick)") ? document.activeElement.id : "";
    const where = { tab: you, page: here(), field };
    if (JSON.stringify(where) === reported) return;
    reported = JSON.stringify(where);
    postJson(`${project}/presence`, where).catch(() => (reported = null));
  }, 250);
}

function showFields() {
  for (const flag of document.querySelectorAll(".editor-flag")) flag.remove();
  for (const tab of tabs) {
    const box = tab.id !== you && tab.field && document.getElementById(tab.field)?.getBoundingClientRect();
    if (!box?.width || tab.page.split("?")[0].includes("/at/") || location.pathname.includes("/at/")) continue;
    if (tab.page.match(/\/in\/(\w+)/)?.[1] !== page().dataset.option) continue;
    const flag = make("div", { className: "editor-flag" }, make("span", {}, tab.name));
    Object.assign(flag.style, { left: `${box.left}px`, top: `${box.top}px`, width: `${box.width}px`, height: `${box.height}px` });
    document.getElementById("notes").append(flag);
  }
}

function showPeople() {
  const people = [...new Map(tabs.toReversed().map((tab) => [tab.user, tab])).values()].sort((a, b) => a.name.localeCompare(b.name));
  const signature = JSON.stringify([people.map(({ user, role }) => [user, role]), remembered("sessionStorage", FOLLOWING)]);
  document.getElementById("here").textContent = `${new Set(tabs.map(({ browser }) => browser)).size} here`;
  const list = document.getElementById("people");
  if (list.dataset.shown === signature) return;
  list.dataset.shown = signature;
  list.replaceChildren(...people.map((person) => {
    const line = make("p", { className: "inline" }, make("b", {}, person.name), make("span", { className: "muted" }, person.role));
    const isFollowed = remembered("sessionStorage", FOLLOWING) === person.user;
    if (leads(person)) line.append(button(isFollowed ? "Stop following" : `Follow ${person.name}`, () => follow(isFollowed ? null : person.user)));
    return line;
  }));
  document.getElementById("jot-owners").replaceChildren(...people.map(({ name }) => make("option", { value: name })));
}

function follow(user) {
  remembered("sessionStorage", FOLLOWING, user);
  document.getElementById("people").hidePopover();
  clearToast("presenting");
  showPeople();
  catchUp();
}

function catchUp() {
  const user = remembered("sessionStorage", FOLLOWING);
  const leader = tabs.find((tab) => tab.user === user && tab.id !== you && tab.page);
  document.getElementById("following").hidden = !user;
  if (leader) document.getElementById("following").textContent = innerWidth > 640 ? `Following ${leader.name} ✕` : "Following ✕";
  clearTimeout(followTimer);
  if (!leader || leader.page === here()) return;
  const address = new URL(leader.page, location.href);
  const isInProject = address.origin === location.origin && `${address.pathname}/`.startsWith(`${project}/`);
  // A moment's wait, since the leader is between two pages for a moment. Nobody is pulled away while typing.
  followTimer = isInProject && setTimeout(function go() {
    if (unsaved().length || document.querySelector("dialog[open]") || document.activeElement.closest("form")) followTimer = setTimeout(go, 1000);
    else if (address.pathname === location.pathname) replaceQuery(address);
    else open(address);
  }, 300);
}

document.addEventListener("stream:news", ({ detail }) => {
  ({ tabs, you } = detail);
  showPeople();
  showFields();
  catchUp();
  report();
  const facilitator = tabs.find((tab) => tab.role === "facilitator" && tab.page);
  const isSettled = remembered("sessionStorage", FOLLOWING) || remembered("sessionStorage", `${FOLLOWING}:offered`);
  if (facilitator && own()?.role === "participant" && !isSettled) {
    remembered("sessionStorage", `${FOLLOWING}:offered`, true);
    toast("presenting", `${facilitator.name} is leading.`, { action: { words: "Follow along", run: () => follow(facilitator.user) }, stays: true });
  }
});

for (const type of ["focusin", "focusout", "page:morphed"]) document.addEventListener(type, report);
for (const type of ["page:morphed", "scroll"]) document.addEventListener(type, showFields, true);
addEventListener("resize", showFields);
on("click", "#following", () => follow(null));
// Going somewhere oneself ends the following.
on("click", "#page a[href], #jump a, #page [data-param], #page [data-toggle]", () => remembered("sessionStorage", FOLLOWING) && follow(null));

function present(isOn) {
  remembered("sessionStorage", "presenting", isOn);
  document.documentElement.classList.toggle("presenting", isOn);
  document.getElementById("present").textContent = isOn ? "Stop presenting" : "Present";
  showFields();
}

on("click", "#present", () => present(!remembered("sessionStorage", "presenting")));
present(Boolean(remembered("sessionStorage", "presenting")));
