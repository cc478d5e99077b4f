"""The fluid in each loop, and what an engineer must know about an option before relying on its cost."""

from collections.abc import Iterator

from hxreport.costs.basis import Basis
from hxreport.costs.materials import STAINLESS, material_named
from hxreport.costs.properties import ATMOSPHERE, LIQUIDS, STEAM_RANGE, choose_liquid
from hxreport.costs.results import LoopFluid, Option
from hxreport.costs.routes import loop_flow, only_changes_phase
from hxreport.costs.sizing import loop_range
from hxreport.costs.walls import wall_risks
from hxreport.network.design import Design

NOTABLE_LOSS = 0.05  # of the savings
OVERSHOOT = 25.0  # K past a stream's target
TRIFLE = 0.005  # of the load of each of a unit's process streams
MANY_NAMES = 6


def loop_fluids(basis: Basis, design: Design) -> tuple[LoopFluid, ...]:
    fluids = []
    for loop in design.loops:
        borne = loop_range(design, loop)
        liquid = basis.liquid(*borne)
        suits = not liquid.shortfall(*borne) if liquid else _steam_suits(loop.t_hot)
        flow, pressure = (
            loop_flow(loop.t_hot, loop.t_cold, liquid, design.loop_duty(loop)),
            basis.carrier_side(*borne).pressure,
        )
        fluids.append(LoopFluid(loop.id, liquid.name if liquid else "steam", flow, pressure, suits))
    return tuple(fluids)


def _steam_suits(temperature: float) -> bool:
    return STEAM_RANGE[0] <= temperature <= STEAM_RANGE[1]


def loses_its_savings(option: Option) -> bool:
    return _heat_lost(option) > option.design.link_savings > 0


def _heat_lost(option: Option) -> float:
    return sum(max(pipe.heat_loss, 0.0) * pipe.share for pipe in option.pipes)


def cautions(basis: Basis, option: Option) -> tuple[str, ...]:
    return (
        *_about_fluids(option),
        *_about_pipes(basis, option),
        *_about_branches(basis, option),
        *_about_walls(basis, option),
        *_about_trifles(basis, option),
        *_about_shells(basis, option),
    )


def _about_fluids(option: Option) -> Iterator[str]:
    for loop, fluid in zip(option.design.loops, option.fluids, strict=True):
        borne = loop_range(option.design, loop)
        span, nearest = f"{loop.id} reaches from {borne[0]:.0f} °C to {borne[1]:.0f} °C", choose_liquid(*borne)
        if fluid.name == "steam":
            if not fluid.suitable:
                low, high = STEAM_RANGE
                yield f"{loop.id} boils at {loop.t_hot:.0f} °C, but steam suits only {low:g} to {high:g} °C."
            elif fluid.pressure < ATMOSPHERE:
                yield f"{loop.id} is steam under vacuum, at {fluid.pressure:.2f} bar absolute."
        elif nearest.shortfall(*borne):
            yield f"{span}, and no known fluid suits that range. It is costed as {fluid.name}; divide it in two."
        elif not fluid.suitable:
            used = next(liquid for liquid in LIQUIDS if liquid.name == fluid.name)
            yield f"{span}, but {used.name} suits only {used.lowest:g} to {used.highest:g} °C. Use {nearest.name}."
        elif fluid.name == "molten salt":
            yield f"{loop.id} holds molten salt, which needs heat tracing; that is not costed."


def _about_pipes(basis: Basis, option: Option) -> Iterator[str]:
    loss, savings = _heat_lost(option), option.design.link_savings
    if loses_its_savings(option):
        yield f"The pipes lose {loss:,.0f} kW, more than the {savings:,.0f} kW that the design saves."
    elif loss > NOTABLE_LOSS * savings > 0:
        yield (
            f"The pipes lose {loss:,.0f} kW, {loss / savings:.0%} of the savings. All figures are net of that, but the "
            "exchanger temperatures do not show it: allow for it in the heaters."
        )
    for pipe in (pipe for pipe in option.pipes if pipe.too_lossy):
        yield (
            f"The line for {pipe.carries} from {pipe.start} to {pipe.end} loses {abs(pipe.heat_loss):,.1f} kW under "
            "its thickest insulation, which uses up more than half of its approach. It would not work as drawn."
        )
    if slow := dict.fromkeys(p.carries for p in option.pipes if p.too_lossy_at_low_flow and not p.too_lossy):
        yield (
            f"In the period with the least flow, heat loss uses up more than half of the approach in the lines for "
            f"{_listed(list(slow))}. Shut them then, or let the heaters make up for it."
        )
    curves = basis.case.curves
    travelling = [curves[key] for key in dict.fromkeys(pipe.carries for pipe in option.pipes) if key in curves]
    if two_phase := [curve.key for curve in travelling if only_changes_phase(curve)]:
        yield f"Piped as vapour one way and liquid the other: {_listed(two_phase)}."
    if unknown := [c.key for c in travelling if not (only_changes_phase(c) or c.first.fluid or c.first.density)]:
        yield (
            f"The pipes for {_listed(unknown)} assume a liquid hydrocarbon, since the workbook names no fluid. "
            "A gas would cost far more."
        )


def _about_walls(basis: Basis, option: Option) -> Iterator[str]:
    risks = wall_risks(basis, option.design)
    for verb, remedy in (("freeze", "Use a warmer coolant"), ("boil", "Keep it under pressure")):
        if walls := [f"{r.side} in {r.exchanger} (wall at {r.wall:.0f} °C)" for r in risks if r.verb == verb]:
            yield f"May {verb} at the wall: {_listed(walls)}. {remedy}, or temper the other side."


def _about_branches(basis: Basis, option: Option) -> Iterator[str]:
    passed: dict[str, tuple[float, float]] = {}  # by stream: the most kelvins past its target, and that temperature
    for exchanger in option.design.exchangers:
        for state in exchanger.modes.values():
            for key, outlet in ((exchanger.hot, state.hot_out), (exchanger.cold, state.cold_out)):
                if stream := basis.case.curves.get(key):
                    beyond = stream.target - outlet if stream.hot else outlet - stream.target
                    if beyond > passed.get(key, (OVERSHOOT,))[0]:
                        passed[key] = beyond, outlet
    if passed:
        branches = _listed([f"{key} at {outlet:.0f} °C" for key, (_, outlet) in passed.items()])
        yield (
            f"Before it mixes, a branch runs well past its stream's target: {branches}. Check that the fluid does not "
            "boil, crack or freeze there."
        )


def _about_trifles(basis: Basis, option: Option) -> Iterator[str]:
    streams, trifles = basis.case.curves, []
    for exchanger in (exchanger for exchanger in option.design.exchangers if not exchanger.is_discharge):
        load = min(streams[key].load for key in (exchanger.hot, exchanger.cold) if key in streams)
        if exchanger.largest_duty < TRIFLE * load:
            trifles.append(exchanger.id)
    if trifles:
        yield (
            f"Too small to matter, at under {TRIFLE:.1%} of their streams' heat: {_listed(trifles)}. They close the "
            "balance exactly, and can be left out if the outlet temperatures may be a little off."
        )


def _about_shells(basis: Basis, option: Option) -> Iterator[str]:
    if basis.law or (option.design.owned and basis.case.settings.retrofit.has_prices):
        return
    single_pass = [shell.id for shell in option.shells if shell.kind == "counter-current" and shell.area]
    if single_pass and basis.settings.exchanger_type != "counter-current":
        yield (
            f"Built as counter-current shells, since two tube passes would need too many in series or cost more: "
            f"{_listed(single_pass)}. Ask for a quotation on plate exchangers too."
        )
    named = dict.fromkeys(stream.material for stream in basis.case.streams)
    if unknown := [text for text in named if text and not material_named(text)]:
        yield f"Costed as {STAINLESS.name}, for want of a factor of its own: {_listed(unknown)}."


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - MANY_NAMES} more" if len(names) > MANY_NAMES else ""
    return ", ".join(names[:MANY_NAMES]) + more
