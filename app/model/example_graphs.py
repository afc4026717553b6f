"""The two built-in risk graphs. They have not been compared with a licensed copy of either standard."""

from functools import cache

from app.model.risk_graph import RiskGraph

_CAUTION = "An example in the shape of {}. Check it against the standard, and calibrate it, before relying on it."


def _graph(name: str, standard: str, classes: dict[str, str], rows: dict[str, str]) -> RiskGraph:
    parameters = {
        key: [
            {"id": f"{name}-{label}", "name": label, "description": words}
            for label, words in classes.items()
            if label[0] == key
        ]
        for key in "CFPW"
    }
    paths = [
        {"id": f"{name}-{route.replace(' ', '')}", "outcomes": dict(zip(("W3", "W2", "W1"), outcomes, strict=True))}
        | {step[0]: step for step in route.split()}
        for routes, outcomes in rows.items()
        for route in routes.split(", ")
    ]
    paths.sort(key=lambda path: str(path["id"]))
    described = {"id": name, "name": name, "description": _CAUTION.format(standard)}
    return RiskGraph.model_validate(described | parameters | {"paths": paths})


@cache
def example_graphs() -> tuple[RiskGraph, ...]:
    generic = {
        "C1": "A slight injury",
        "C2": "Lasting injury to one or more people, or one death",
        "C3": "Several deaths",
        "C4": "A great many deaths",
        "F1": "People are in the danger zone seldom or at times",
        "F2": "People are in the danger zone often or always",
        "P1": "Escape is possible in some conditions",
        "P2": "Escape is hardly possible",
        "W3": "The event is fairly likely, and will recur",
        "W2": "The event is unlikely",
        "W1": "The event is very unlikely",
    }
    process = {
        "CA": "A slight injury",
        "CB": "A serious injury, or a chance of one death",
        "CC": "About one death",
        "CD": "Several deaths or more",
        "FA": "The area is occupied less than a tenth of the time",
        "FB": "The area is occupied a tenth of the time or more",
        "PA": "People are warned and have time to get clear",
        "PB": "Warning, action or escape is in doubt",
        "W3": "Demands are frequent",
        "W2": "Demands are occasional",
        "W1": "Demands are rare",
    }
    generic_rows = {
        "C1": "a--",
        "C2 F1 P1": "1a-",
        "C2 F1 P2": "11a",
        "C2 F2 P1": "211",
        "C2 F2 P2": "321",
        "C3 F1": "332",
        "C3 F2": "433",
        "C4": "b43",
    }
    process_rows = {
        "CA": "a--",
        "CB FA PA": "1a-",
        "CB FA PB, CB FB PA, CC FA PA": "21a",
        "CB FB PB, CC FA PB, CC FB PA, CD FA PA": "321",
        "CC FB PB, CD FA PB, CD FB PA": "432",
        "CD FB PB": "b43",
    }
    return (
        _graph("iec-61511", "IEC 61511-3", process, process_rows),
        _graph("iec-61508", "IEC 61508-5", generic, generic_rows),
    )
