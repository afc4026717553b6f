import pytest
from playwright.sync_api import expect

from app.store.history import trail
from app.store.history.trail import Action

LEFT_EDGES = """(cell, wanted) => wanted.map((words) => {
  const walker = document.createTreeWalker(cell, NodeFilter.SHOW_TEXT);
  while (walker.nextNode() && !walker.currentNode.data.includes(words));
  const range = new Range(), start = walker.currentNode.data.indexOf(words);
  range.setStart(walker.currentNode, start);
  range.setEnd(walker.currentNode, start + words.length);
  return range.getBoundingClientRect().left;
})"""


@pytest.mark.parametrize("tag", ["BUND\u202e", "\u2067BUND", "משאבה", "مضخة"])
def test_a_tag_cannot_reorder_the_figures_after_it(room, tag):
    study = room.study()
    # As release 0.1.0 stored its sentences.
    with study.database.writing() as connection:
        trail.note(connection, study.id, study.user.author, Action.TEAM, f"Changed {tag} 0.5 → 0.01.")
    cell = room.open(study, "/history").page.locator("td.lines").first
    edges = cell.evaluate(LEFT_EDGES, ["Changed", tag.strip("\u202e\u2067"), "0.5", "0.01"])
    assert edges == sorted(edges)


def test_a_field_keeps_its_direction_marks_and_can_be_edited(room):
    study, name = room.study(), "משאבה\u200f 3 \u202eab"
    study.do("add", "layer", values={"tag": "BUND", "name": name})
    tab = room.open(study, "/layers")
    expect(tab.field("Name of BUND")).to_have_value(name)
    tab.save("Name of BUND", "Bund wall")
    assert study.project.layers[0].name == "Bund wall"
