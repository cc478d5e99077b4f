"""The data sheet of one shell."""

from collections.abc import Iterator
from typing import NamedTuple

from hxreport.costs.basis import Basis
from hxreport.costs.results import Option, Shell
from hxreport.costs.sizing import sides_of
from hxreport.network.design import Exchanger
from hxreport.network.modes import Mode
from hxreport.network.walk import Passage, closest_approach, walk
from hxreport.report import quantities as q
from hxreport.report.datasheets.fluids import ASSUMED, Fluid, Stated, fluid_of
from hxreport.report.document import Block, Cell, Column, Heading, Table
from hxreport.report.quantities import MISSING, Quantity, Units

MOST_POINTS = 12  # of a heat curve
OPEN = "by the purchaser"
_OFFER = ("Type, size and number of bodies", "Area and U", "Pressure drops", "Weight", "Price and delivery time")
_PROPERTIES: tuple[tuple[str, str, Quantity], ...] = (
    ("Fluid", "fluid", q.RATIO),
    ("Phase", "phase", q.RATIO),
    ("Operating pressure", "pressure", q.PRESSURE),
    ("Specific heat", "specific_heat", Quantity("kJ/kg·K", "Btu/lb·°F", 1.8 * q.BTU / q.POUND, digits=3)),
    ("Heat of the phase change", "latent_heat", Quantity("kJ/kg", "Btu/lb", q.BTU / q.POUND, digits=3)),
    ("Density", "density", Quantity("kg/m³", "lb/ft³", q.POUND / q.FOOT**3, digits=3)),
    ("Viscosity", "viscosity", Quantity("mPa·s", "cP", digits=2, scale=1000.0)),
    ("Film coefficient, in tubes", "film", q.FILM),
    ("Fouling resistance, in tubes", "fouling", q.FOULING),
)


class _Case(NamedTuple):
    """One service in one mode in which it works."""

    exchanger: Exchanger
    mode: Mode
    passages: tuple[Passage, Passage]
    fluids: tuple[Fluid, ...]


def service_of(option: Option, shell: Shell) -> str:
    return "; ".join(f"{e.hot} to {e.cold}" for e in option.design.exchangers if e.id in shell.exchangers)


class Sheets:
    def __init__(self, basis: Basis, option: Option, units: Units) -> None:
        self.basis, self.option, self.design, self.units = basis, option, option.design, units
        self.sides = sides_of(basis, self.design)
        self.passages = {mode: walk(basis.case, self.design, mode) for mode in self.design.modes}

    def of(self, shell: Shell) -> Iterator[Block]:
        members = [exchanger for exchanger in self.design.exchangers if exchanger.shell == shell.id]
        cases = [self._case(e, mode) for e in members for mode in self.design.modes if mode in e.modes]
        governing = next(case for case in cases if (case.exchanger.id, case.mode) == shell.sized_by)
        kind = {"furnace": "Fired heater", "existing": "Added area"}.get(shell.kind, "Heat exchanger")
        yield Heading(f"{kind} data sheet", number=shell.id)
        yield self._design(shell, governing)
        yield self._operation(shell, cases, governing)
        shown = {case.exchanger.id: case for case in (*cases, governing)}
        yield self._fluids(list(shown.values()))
        yield _heat_curve(governing)
        yield Table(
            "Offer", [Column("Item"), Column("By the vendor")], [(item, " ") for item in _OFFER], full_width=True
        )

    def _case(self, exchanger: Exchanger, mode: Mode) -> _Case:
        passages, duty = self.passages[mode][exchanger.id], exchanger.duty(mode)
        sides = zip((exchanger.hot, exchanger.cold), self.sides[exchanger.id], passages, strict=True)
        return _Case(exchanger, mode, passages, tuple(fluid_of(self.basis, self.design, *side, duty) for side in sides))

    def _design(self, shell: Shell, governing: _Case) -> Table:
        text, settings, sides = self.units.text, self.basis.settings, self.sides[governing.exchanger.id]
        segments = [segment for passage in governing.passages for segment in passage.curve.segments]
        chosen = not any(side.exchanger_type for side in sides) and settings.exchanger_type != shell.kind
        named = any(segment.material for segment in segments) or self.basis.case.settings.is_set("Default material")
        guessed = ASSUMED * any(fluid.film.assumed for fluid in governing.fluids)
        rows = [("Service", service_of(self.option, shell)), ("Location", shell.plant)]
        rows += [("Governing case", governing.mode)] * (len(self.design.modes) > 1)
        rows += [("Duty", text(governing.exchanger.duty(governing.mode), q.HEAT))]
        if shell.kind == "existing":
            rows += [("Kind", "as the installed unit, and in series with it" + ASSUMED)]
            rows += [("Installed area", text(shell.area - shell.added_area, q.AREA))]
        elif shell.kind != "furnace":
            rows += [("Kind", shell.kind + ASSUMED * chosen)]
            rows += [("Bodies", f"{shell.in_series} in series × {shell.in_parallel} in parallel")]
        if shell.kind != "furnace":
            rows += [
                ("Overall coefficient U, fouled", text(shell.coefficient, q.FILM) + guessed),
                ("LMTD, counter-current", text(shell.lmtd, q.DELTA_T)),
                ("LMTD correction F", f"{shell.correction:.2f}"),
                ("Area to supply, all bodies", text(shell.added_area, q.AREA) + guessed),
            ]
        material = shell.material + ASSUMED * (not named) if shell.material else "as the installed unit" + ASSUMED
        note = "Duties and temperatures are those of the installed and the added area together." * (not shell.material)
        rows.append(("Material", material))
        return Table("Design", [Column("Item"), Column("Value")], rows, note=note, full_width=True)

    def _operation(self, shell: Shell, cases: list[_Case], governing: _Case) -> Table:
        fired, rows = shell.kind == "furnace", list[list[Cell]]()
        for e, mode, passages, fluids in cases:
            hot, cold = ([fluid.flow.value, *p.temperatures] for fluid, p in zip(fluids, passages, strict=True))
            rows.append(
                [
                    mode if len(self.design.modes) > 1 else "normal",
                    e.id,
                    e.duty(mode),
                    *hot,
                    *cold,
                    closest_approach(*passages),
                ]
            )
        columns = [Column("Case"), Column("Service", in_pdf=len(shell.exchangers) > 1), Column("Duty", q.HEAT)]
        for index, side in enumerate(("Hot", "Cold")):
            star, shown = ASSUMED * any(case.fluids[index].flow.assumed for case in cases), bool(index) or not fired
            columns += [Column(f"{side} flow{star}", q.MASS_FLOW, shown)]
            columns += [Column(f"{side} {end}", q.TEMPERATURE, shown) for end in ("in", "out")]
        columns += [Column("Least ΔT", q.DELTA_T, not fired)]
        idle = [mode for mode in self.design.modes if not any(case.mode == mode for case in cases)]
        notes = ["The governing case is in bold."] * (len(cases) > 1) + [f"Idle: {'; '.join(idle)}."] * bool(idle)
        bold = [index for index, case in enumerate(cases) if case is governing and len(cases) > 1]
        return Table("Operating cases", columns, rows, note=" ".join(notes), bold=bold, full_width=True)

    def _fluids(self, shown: list[_Case]) -> Table:
        fluids = [fluid for case in shown for fluid in case.fluids]
        rows: list[list[Cell]] = [["Stream", *(fluid.name for fluid in fluids)]]
        if any(fluid.description for fluid in fluids):
            rows.append(["Description", *(fluid.description or MISSING for fluid in fluids)])
        for title, name, quantity in _PROPERTIES:
            if name != "latent_heat" or any(fluid.latent_heat.value for fluid in fluids):
                rows.append([title, *(self._stated(getattr(fluid, name), quantity) for fluid in fluids)])
        rows += [
            [title, *[OPEN] * len(fluids)] for title in ("Design pressure and temperature", "Allowed pressure drop")
        ]
        titles = [f"{side} side" + f", {c.exchanger.id}" * (len(shown) > 1) for c in shown for side in ("Hot", "Cold")]
        note = "* Assumed, or worked out from an assumed value. A dash is not known."
        note += " Where a stream changes phase, properties are the liquid's." * any(f.latent_heat.value for f in fluids)
        return Table("Fluids", [Column("Item"), *map(Column, titles)], rows, note=note, full_width=True)

    def _stated(self, stated: Stated, quantity: Quantity) -> str:
        value, assumed = stated
        if value is None:
            return MISSING
        return (value if isinstance(value, str) else self.units.text(value, quantity)) + ASSUMED * assumed


def _heat_curve(case: _Case) -> Table:
    """Only where a side's temperature does not run straight."""
    hot, cold = case.passages
    kinks = sorted({*hot.kinks(), *cold.kinks()})
    parts = [0.0, *kinks[:: len(kinks) // (MOST_POINTS - 2) + 1], 1.0] if kinks else []
    duty = case.exchanger.duty(case.mode)
    rows = [[part * duty, *(side.curve.temperature(side.heat(part)) for side in (hot, cold))] for part in parts]
    columns = [
        Column("Heat from the hot end", q.HEAT),
        Column("Hot side", q.TEMPERATURE),
        Column("Cold side", q.TEMPERATURE),
    ]
    return Table("Heat curve of the governing case", columns, rows, folded=len(rows) > MOST_POINTS / 2)
