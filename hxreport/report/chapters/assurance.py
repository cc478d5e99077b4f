"""The paragraphs of page 1 that qualify the decision: how sure it is, whether it can be run, and what it rests on."""

from collections.abc import Iterator

from hxreport.case.prices import exchange_rate
from hxreport.costs.basis import basis_of
from hxreport.costs.results import ApproachSweep, Option
from hxreport.costs.valves import has_practical_rules
from hxreport.costs.walls import wall_risks
from hxreport.decision.bypasses import paths_with_bypasses, splits_on
from hxreport.decision.draws import DRAWS, likely_range
from hxreport.decision.flips import assumed_inputs
from hxreport.decision.results import Economics
from hxreport.decision.steps import Flip, Ladder
from hxreport.network.changeover import analyse
from hxreport.network.design import width
from hxreport.report.chapters.verdicts import TITLES, chance_cell, sentence
from hxreport.report.quantities import DELTA_T, HEAT, HEAT_PRICE, LENGTH, MONEY, MONEY_PER_YEAR, Quantity, Units
from hxreport.report.wording import counted, listed
from hxreport.study import Study

INPUTS = {
    "heating": ("heating price", HEAT_PRICE),
    "cooling": ("cooling price", HEAT_PRICE),
    "electricity": ("electricity price", Quantity("$/MWh", digits=3)),
    "distance": ("distance", LENGTH),
    "installed": ("cost of equipment", Quantity("%", decimals=0, scale=100.0)),
}
DECISIVE = 2.0  # an input decides if the decision changes within this factor of it
TIPPING = 1.05  # likewise, for an input that only tips a tie
SEARCH_SPREAD = 0.025  # of the annual cost: how far apart two searches for one route have been seen to end
NOTABLE_GAIN = 0.02  # of the annual cost
MOST_FLIPS = 3


def condition(flip: Flip, units: Units) -> str:
    """Such as "below 64 $/kW·yr (now 106)"."""
    quantity, side = INPUTS[flip.input][1], "below" if flip.factor < 1 else "above"
    value = f"{side} {units.text(flip.factor * flip.present, quantity)}"
    return (
        f"{value} of the estimate"
        if flip.input == "installed"
        else f"{value} (now {units.number(flip.present, quantity)})"
    )


def outcome(flip: Flip) -> str:
    if flip.rival:
        return f"“{flip.rival}” would be the best"
    return f"{TITLES[flip.step].lower()} would {'pay' if flip.pays else 'no longer pay'}"


def sureness(study: Study, ladder: Ladder, units: Units) -> str:
    economics, parts = None if study.retrofit else study.economics, []
    if economics and len(economics.chances) > 1:
        chance = chance_cell(economics.chances[economics.recommended.design.integration])
        share = "all" if chance == 1 else f"{chance:.0%} of"
        parts.append(f"“{economics.recommended.name}” is the cheapest network in {share} {DRAWS:,} draws of prices.")
        parts += _closeness(economics, units)
    if ladder.total:
        low, high = sorted(-end for end in likely_range(ladder.change, study.case.settings.economics.accuracy))
        draws = "draws out of ten" if parts else "out of ten draws of prices"
        span = f"{units.text(low, MONEY_PER_YEAR)} and {units.text(high, MONEY_PER_YEAR)}"
        parts.append(f"In nine {draws}, the net gain of the steps taken lies between {span}.")
    parts += _flips(ladder, {option.name for option in economics.close} if economics else set(), units)
    if ladder.apart:
        parts.append(
            "Machines could use the same heat as the links, and with the plants separate they would gain about "
            f"{units.text(ladder.apart, MONEY_PER_YEAR)} more than this: have both quoted."
        )
    return " ".join(parts)


def _closeness(economics: Economics, units: Units) -> Iterator[str]:
    if economics.close:
        rival = min(economics.close, key=lambda option: option.rank)
        more = units.text(rival.costs.annualized - economics.recommended.costs.annualized, MONEY_PER_YEAR)
        kinds = {option.design.integration for option in (economics.recommended, rival)}
        advice = "get quotations before choosing"
        if "direct" in kinds and "none" not in kinds:
            advice = "let safety and control decide, since loops and steam keep each process fluid in its own plant"
        yield f"“{rival.name}” costs only {more} more, which is too close to call: {advice}."
        return
    least, usable = economics.recommended.costs.annualized, (o for o in economics.best.values() if o.feasible)
    if near := [f"“{o.name}”" for o in usable if 0 < o.costs.annualized - least < SEARCH_SPREAD * least]:
        yield f"A longer search could yet put {listed(near, word='or')} ahead, as the costs differ so little."


def _flips(ladder: Ladder, close: set[str], units: Units) -> Iterator[str]:
    """The nearest of all, and then those near enough to matter: of each other step, and of each assumed input.

    Any input at all tips a tie with a close rival, which is no news.
    """
    shown: list[Flip] = []
    for flip in (flip for flip in ladder.flips if flip.rival not in close or flip.remoteness > TIPPING):
        new_step = all(flip.step != other.step for other in shown)
        new_guess = flip.assumed and all(flip.input != other.input for other in shown)
        if not shown or (flip.remoteness <= DECISIVE and (new_step or new_guess)):
            shown.append(flip)
    for flip in sorted(shown, key=lambda flip: flip is not shown[0] and not flip.assumed)[:MOST_FLIPS]:
        name, where = INPUTS[flip.input][0], condition(flip, units)
        if flip.assumed and flip.remoteness <= DECISIVE:
            yield f"The {name} is assumed and decides this, so enter your own: {where}, {outcome(flip)}."
        elif flip.remoteness > DECISIVE:
            yield "No one input changes this if it is halved or doubled."
            yield f"The nearest is the {name}: {where}, {outcome(flip)}."
        elif flip is shown[0]:
            yield f"The number to check is the {name}: {where}, {outcome(flip)}."
        else:
            yield f"With the {name} {where}, {outcome(flip)}."


def operation(study: Study, option: Option, units: Units) -> str:
    case, design = study.case, option.design
    splits = [split for path in paths_with_bypasses(option).values() for split in splits_on(path)]
    forks = sum(sum(bool(branch.path) for branch in split.branches) > 1 for split in splits)
    bypasses = sum(not all(branch.path for branch in split.branches) for split in splits)
    most = max(map(width, design.paths.values()))
    widest = f" of up to {most} branches" if most > 2 else ""
    subject = "The plant then needs" if design.owned and option.returns else f"“{option.name}” has"
    text = f"{subject} {counted(design.units, 'unit')}, {counted(forks, 'stream split')}{widest} and "
    text += counted(bypasses, "bypass", "bypasses")
    if option.costs.valves and not design.owned:
        text += f", whose valves cost {units.text(option.costs.valves, MONEY)}"
    elif (forks or bypasses) and not has_practical_rules(case):
        text += ", whose valves are not priced"
    loose = [key for key, curve in case.curves.items() if key not in option.controls and not curve.optional]
    parts = [f"{text}.", "A heater, a cooler or a bypass holds every outlet"]
    parts[-1] += f" but {listed(loose, 2)}, which the heat balance sets." if loose else "."
    if actions := analyse(case, design).actions:
        parts.append(f"Each plant can run alone, after a changeover of {counted(len(actions), 'step')}.")
    risks = wall_risks(basis_of(case), design)
    for verb in ("freeze", "boil"):
        if names := list(dict.fromkeys(risk.exchanger for risk in risks if risk.verb == verb)):
            parts.append(f"A liquid may {verb} at the wall of {listed(names, 3)}.")
    if study.ladder and any(step.machines for step in study.ladder.taken):
        parts.append("The network is drawn without the machines.")
    if study.rules_cost and not design.owned:
        parts.append(f"The rules on splits, small units and valves add {units.text(study.rules_cost, MONEY_PER_YEAR)}.")
    if option.warnings and not design.owned:
        parts.append(f"The chapter on costs has {counted(len(option.warnings), 'caution')} on it.")
    return " ".join(parts)


def grounds(study: Study, ladder: Ladder, units: Units) -> str:
    case, settings = study.case, study.case.settings
    parts, currency = [basis_of(case).statement], settings.economics.currency
    unconverted = exchange_rate(settings) == 1 and not settings.is_set("Exchange rate")
    if currency not in ("$", "US$", "USD") and unconverted and not settings.economics.law:
        parts.append(f"Built-in costs are in US dollars, taken one for one as {currency}.")
    used = assumed_inputs(case, [option for option in (ladder.baseline, *(s.option for s in ladder.steps)) if option])
    if not any(step.machines for step in ladder.steps) and not (ladder.network and ladder.network.pipes):
        used -= {"electricity"}
    if names := [name for key, (name, _) in INPUTS.items() if key in used]:
        parts.append(f"The {listed(names)} {'are' if len(names) > 1 else 'is'} assumed.")
    if case.installed and not study.retrofit:
        parts.append(
            "The other networks are all new. The section retrofit, which improves the installed one, was not run."
        )
    elif not study.retrofit:
        parts.append("If the plant is built, list its exchangers to see the savings against it.")
    return " ".join([*parts, *_approach(study, units)])


def against_today(study: Study, ladder: Ladder, units: Units) -> str:
    """Few plants recover nothing, so the first step flatters one that is built. Empty if today's fuel is not given."""
    settings = study.case.settings
    if settings.utility_system.present_fuel is None or study.case.installed or not (ladder.baseline and ladder.network):
        return ""
    today = settings.utility_system.present_fuel * settings.heat_pumps.boiler_efficiency
    none, new = (option.costs.hot_utility + option.costs.heat_lost for option in (ladder.baseline, ladder.network))
    text = f"Today's fuel gives {units.text(today, HEAT)} of heating, against {units.text(none, HEAT)} with no recovery"
    text += f" and {units.text(new, HEAT)} with this network."
    if new >= today:
        return f"{text} The network is therefore for a new plant: the one that is built has that saving already."
    return f"{text} To the plant that is built, the network would save {units.text(today - new, HEAT)}."


def _approach(study: Study, units: Units) -> Iterator[str]:
    """A least-cost search has already been free to use any approach above its minimum."""

    def untried(sweep: ApproachSweep) -> bool:
        if "least-cost" not in study.sections or not sweep.present:
            return True
        return sweep.best.dt_min < (study.case.settings.general.exchanger_approach or sweep.present.dt_min)

    if not study.economics or study.retrofit:
        return
    sweeps = filter(untried, study.economics.sensitivity.approaches)
    sweep = max(sweeps, key=lambda each: each.gain or 0.0, default=None)
    if sweep and sweep.present and (sweep.gain or 0.0) > NOTABLE_GAIN * study.economics.base.costs.annualized:
        best, now = (units.text(point.dt_min, DELTA_T) for point in (sweep.best, sweep.present))
        where = f" in {sweep.plant}" if len(study.case.plants) > 1 else ""
        gain = units.text(sweep.gain, MONEY_PER_YEAR)
        yield f"A ΔTmin of {best}{where}, not {now}, may save about {gain} and is worth another run."


def unfinished(study: Study) -> str:
    """Empty if every search ran to its end."""
    flags = {"heat pumps": study.heat_pumps, "retrofit": study.retrofit}
    stopped = dict.fromkeys([*study.cut_short, *(name for name, found in flags.items() if found and found.cut_short)])
    parts = []
    if stopped:
        parts.append(f"the time limit stopped the work on {listed(stopped)}, and a longer one may find better")
    if study.failures:
        parts.append(
            f"{counted(len(study.failures), 'search', 'searches')} failed: see the notes in the basis of design"
        )
    return " ".join(f"{sentence(part)}." for part in parts)
