"""A retrofit's work in an engineer's words."""

from collections import Counter
from collections.abc import Iterator, Sequence

from hxreport.case import Case
from hxreport.decision.retrofit_results import Action, Plan
from hxreport.network.design import Path
from hxreport.report.quantities import AREA, Units
from hxreport.report.wording import counted, listed

TRIFLE = 0.02  # of a unit's area: less is within the accuracy of its rating
WORDS = {
    "new": ("new", "new"),
    "enlarge": ("enlarged", "enlarge"),
    "repipe": ("repiped", "repipe"),
    "resequence": ("moved", "move"),
    "clean": ("cleaned", "clean"),
    "bypass": ("bypassed", "bypass"),
}
NO_PURCHASE = {"clean": "Clean {}.", "reset": "Reset the bypasses to pass more heat in {}.", "bypass": "Bypass {}."}


def side_name(case: Case, side: str) -> str:
    """A stream goes without its plant's name if there is only one plant."""
    return case.curves[side].name if side in case.curves and len(case.plants) == 1 else side


def marks_of(plan: Plan | None, *, to_do: bool = False) -> dict[str, str]:
    """A word or two for each unit that a plan changes: what has been done to it, or what is to be done."""
    words: dict[str, dict[str, None]] = {}
    for action in plan.actions if plan else ():
        if action.exchanger:
            words.setdefault(action.exchanger, {})[WORDS[action.kind][to_do]] = None
    return {tag: ", ".join(own) for tag, own in words.items()}


def piping_text(path: Path) -> str:
    """From supply to target, with parallel branches in brackets."""
    items = (
        item if isinstance(item, str) else f"[{' | '.join(piping_text(b.path) for b in item.branches if b.path)}]"
        for item in path
    )
    return " → ".join(items)


def scope_text(plan: Plan) -> str:
    """Such as "2 new units, 1 unit moved and more area in 3 units"."""
    tags = {kind: {a.exchanger for a in plan.actions if a.kind == kind} for kind in ("new", "enlarge")}
    moved = {action.exchanger for action in plan.actions if action.kind in ("repipe", "resequence")}
    branches = sum(action.kind == "branch" for action in plan.actions)
    parts = [
        tags["new"] and counted(len(tags["new"]), "new unit"),
        moved and f"{counted(len(moved), 'unit')} moved",
        branches and counted(branches, "new branch", "new branches"),
        tags["enlarge"] and f"more area in {counted(len(tags['enlarge']), 'unit')}",
    ]
    return listed(str(part) for part in parts if part) or "the installed units, run differently"


def work_sentences(case: Case, plan: Plan, actions: Sequence[Action], units: Units) -> Iterator[str]:
    """One for each unit that is built, moved or enlarged, and then one for each other kind of work."""
    design, installed = plan.option.design, {unit.tag: unit for unit in case.installed}
    exchangers = {exchanger.id: exchanger for exchanger in design.exchangers}
    bought = [action for action in actions if action.kind not in NO_PURCHASE]
    for tag in dict.fromkeys(action.exchanger for action in bought if action.exchanger):
        now, clauses = exchangers[tag], list[str]()
        hot, cold = side_name(case, now.hot), side_name(case, now.cold)
        for action in (action for action in bought if action.exchanger == tag):
            side, area, it = side_name(case, action.side or ""), units.text(action.area, AREA), "it" if clauses else tag
            if action.kind == "new":
                clauses.append(f"install {tag}, {area}, from {hot} to {cold}")
            elif action.kind == "repipe":
                old = installed[tag].hot if action.side == now.hot else installed[tag].cold
                clauses.append(f"repipe {it} from {side_name(case, old)} to {side}")
            elif action.kind == "resequence":
                clauses.append(f"move {it} along {side}")
            elif action.area < TRIFLE * design.owned[tag]:
                clauses.append(f"have {it} re-rated, as it seems {area} short")
            else:
                clauses.append(f"add {area} to {it}")
        sentence = listed(clauses)
        yield f"{sentence[0].upper()}{sentence[1:]}."
    for key, count in Counter(action.side or "" for action in actions if action.kind == "branch").items():
        yield f"Split {side_name(case, key)}: {counted(count, 'more branch', 'more branches')}."
    if keys := [side_name(case, action.side or "") for action in actions if action.kind == "rebranch"]:
        yield f"Rearrange the branches of {listed(keys)} (not priced)."
    if any(
        design.is_link(case, exchangers[a.exchanger]) for a in actions if a.kind in ("new", "repipe") and a.exchanger
    ):
        yield from (f"Lay {name}." for name in [listed(_lines(case, plan))] if name)
    for kind, words in NO_PURCHASE.items():
        if tags := [action.exchanger or "" for action in actions if action.kind == kind]:
            yield words.format(listed(tags, 12))


def _lines(case: Case, plan: Plan) -> Iterator[str]:
    fluids = {fluid.loop: fluid.name for fluid in plan.option.fluids}
    for carried in dict.fromkeys(pipe.carries for pipe in plan.option.pipes):
        if carried in fluids:
            yield f"{carried} ({fluids[carried]})"
        else:
            away = dict.fromkeys(pipe.end for pipe in plan.option.pipes if pipe.carries == carried)
            yield f"lines for {carried} to {listed(name for name in away if name != case.curves[carried].plant)}"
