"""Where the model of the fluid and of its flow is strained."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from fem.coupling import State
from fem.levels import Model
from fem.neglected import Effect, effect_of
from geometries import Design, InputError
from geometries.design.fluids import (
    GASES,
    ROOM_TEMPERATURE,
    SEBACATE_MEASURED_UP_TO,
    IdealGas,
    Liquid,
    RealGas,
    built_in_fluid,
)
from geometries.display_units import DisplayUnits
from geometries.remarks import Remark

NOTICEABLE_AREA = 1e-7
"""A relative change of area that a primary laboratory would want to hear of."""
FASTEST_FALL = 20e-3 / 60
"""In m/s. At this rate a piston passes through its working height in seconds."""

_ANY_GAS_IDEAL_UP_TO = 0.5e6
_RIGID_LIQUID_UP_TO = 1e6
"""Below this an oil's viscosity changes by under 2 %, and its density by under 0.1 %."""
_SEBACATE_TEMPERATURES = (ROOM_TEMPERATURE - 3.5, ROOM_TEMPERATURE + 2.5)
_THICKENED = 100
"""A gap snaps to another shape only where the viscosity has risen by more than this factor."""
_LEAST_FIRMNESS = 0.25


def flow_warnings(model: Model, states: Sequence[State]) -> list[Remark]:
    """For the pressures that solved, of which there may be none."""
    if model.crevice:
        text = f"The pressure in the gap is prescribed ({model.crevice}), not solved."
        return [Remark("prescribed-pressure", f"{text} Use this result for comparison only.")]
    warnings = _sebacate(model.design)
    if states:
        checks = (_fast_fall, _ideal_gas, _constant_viscosity, _incompressible, _snapping, _rarefaction)
        warnings += [warning for check in checks if (warning := check(model, states))]
    return warnings


def _sebacate(design: Design) -> list[Remark]:
    operation, warnings = design.operation, []
    if operation.fluid != "sebacate":
        return []

    def extrapolated(units: DisplayUnits) -> str:
        limit = units.pressure.text(SEBACATE_MEASURED_UP_TO, ".3g")
        return (
            f"The built-in sebacate's density is extrapolated above {limit}, and its viscosity is nominal. "
            "Give your own oil's properties for a certificate."
        )

    if max(operation.pressures) > SEBACATE_MEASURED_UP_TO:
        warnings.append(Remark("sebacate-pressure", extrapolated, design.written_units))
    if not _SEBACATE_TEMPERATURES[0] < operation.temperature < _SEBACATE_TEMPERATURES[1]:
        text = "The built-in sebacate's viscosity is for 20 to 25 °C, and is not corrected for temperature."
        warnings.append(Remark("sebacate-temperature", text))
    return warnings


def _fast_fall(model: Model, states: Sequence[State]) -> Remark | None:
    rate, pressure = max((model.fall_rate(state) or 0.0, state.pressure) for state in states)
    if rate <= FASTEST_FALL:
        return None
    radial_clearance = model.design.assembly.clearance

    def wording(units: DisplayUnits) -> str:
        clearance = units.gap.text(radial_clearance, ".4g")
        return (
            f"The fall rate is {units.fall_rate.text(rate, '.3g')} at {units.pressure.text(pressure)}, too fast for "
            f"any gauge to be read. Check the clearance (radial, {clearance}), the engagement and the fluid."
        )

    return Remark("fall-rate", wording, model.design.written_units)


def _snapping(model: Model, states: Sequence[State]) -> Remark | None:
    viscosities = model.fluid.viscosity(np.array([0.0, *(state.pressure for state in states)]))
    thickened = [
        state for state, rise in zip(states, viscosities[1:] / viscosities[0], strict=True) if rise > _THICKENED
    ]
    pressures = [state.pressure for state in thickened if state.firmness < _LEAST_FIRMNESS]
    if not pressures:
        return None

    def wording(units: DisplayUnits) -> str:
        return (
            f"At {', '.join(map(units.pressure.text, pressures))} the gap is near or past a point where it snaps to "
            "another shape. λ there is very sensitive to the oil and the seal, and may differ between rising and "
            "falling pressure."
        )

    return Remark("snap-through", wording, model.design.written_units)


def _rarefaction(model: Model, states: Sequence[State]) -> Remark | None:
    design = model.design
    if design.operation.flow != "viscous" or model.fluid.free_path is None:
        return None
    operation = design.operation.model_copy(update={"flow": "rarefied"})
    rarefied = replace(design, file=design.file.model_copy(update={"operation": operation}))
    effect = effect_of(rarefied, model, states)
    largest = np.abs(effect.area_changes).argmax()
    if not effect.matters and abs(effect.area_changes[largest]) <= NOTICEABLE_AREA:
        return None

    def wording(units: DisplayUnits) -> str:
        ppm, pressure = effect.area_changes[largest] * 1e6, units.pressure.text(effect.pressures[largest])
        text = f"Rarefaction would move the area by about {ppm:+.2g} ppm at {pressure}. "
        if effect.matters:
            text += f"With it, {_other_values(effect, units)}. "
        return text + 'Set operation.flow = "rarefied" to include it.'

    return _remark("rarefaction", wording, effect, design)


def _ideal_gas(model: Model, states: Sequence[State]) -> Remark | None:
    design, gas = model.design, model.design.fluid
    if not isinstance(gas, IdealGas):
        return None
    highest = max(state.pressure for state in states)
    name = _built_in_gas_like(gas, design.operation.temperature)
    limit = GASES[name].ideal_up_to if name else _ANY_GAS_IDEAL_UP_TO
    effect = None
    if name and highest > limit / 10:
        try:
            effect = effect_of(replace(design, fluid=RealGas(real_gas=name)), model, states)
        except InputError:  # outside the range of the real gas's equations
            effect = None
    if highest <= limit and not (effect and effect.matters):
        return None

    def wording(units: DisplayUnits) -> str:
        text = "The gas is taken as ideal. "
        if highest > limit:
            verb = "is" if name else "may be"
            above = units.pressure.text(limit, ".2g")
            text = f"Above {above} the ideal law {verb} over 3 % off in density over viscosity. "
        if effect:
            text += f"With real {name}, {_other_values(effect, units)}. "
        else:
            text += "That shows in the fall rate and less in λ; its size is not estimated. "
        return text + f'For the real gas, use fluid = {{ real_gas = "{name or "NAME"}" }}.'

    return _remark("ideal-gas", wording, effect, design)


def _built_in_gas_like(gas: IdealGas, temperature: float) -> str | None:
    """The viscosity tells nitrogen from ethylene, which has the same molar mass."""
    for name, known in GASES.items():
        if abs(known.molar_mass / gas.molar_mass - 1) < 0.003:
            viscosity = built_in_fluid(name, temperature).viscosity
            return name if abs(viscosity / gas.viscosity - 1) < 0.08 else None
    return None


def _constant_viscosity(model: Model, states: Sequence[State]) -> Remark | None:
    keys = ("viscosity_coefficient", "viscosity_exponent")
    return _unstated_law(model, states, "constant-viscosity", keys, "The viscosity is taken as constant", "thickened")


def _incompressible(model: Model, states: Sequence[State]) -> Remark | None:
    keys = ("bulk_modulus", "tait_coefficient")
    return _unstated_law(model, states, "incompressible", keys, "The liquid is taken as incompressible", "compressed")


def _unstated_law(
    model: Model, states: Sequence[State], kind: str, keys: tuple[str, str], taken_as: str, verb: str
) -> Remark | None:
    """Where a liquid lacks the first of the keys, the built-in oil's values of both stand in for the unknown ones."""
    design, liquid = model.design, model.design.fluid
    highest = max(state.pressure for state in states)
    if not isinstance(liquid, Liquid) or liquid.given(keys[0]) or highest < _RIGID_LIQUID_UP_TO:
        return None
    sebacate = built_in_fluid("sebacate", ROOM_TEMPERATURE)
    like_sebacate = liquid.model_copy(update={key: getattr(sebacate, key) for key in keys})
    effect = effect_of(replace(design, fluid=like_sebacate), model, states)
    if not effect.matters:
        return None

    def wording(units: DisplayUnits) -> str:
        return (
            f"{taken_as} up to {units.pressure.text(highest)}. If it {verb} as sebacate oil does, "
            f"{_other_values(effect, units)}. Give operation.fluid.{keys[0]}."
        )

    return _remark(kind, wording, effect, design)


def _other_values(effect: Effect, units: DisplayUnits) -> str:
    """The end of a sentence: b with the other law, and the fall rate where that changes most."""
    if effect.failure:
        trouble = "the gap would close" if effect.failure.closed else "there would be no stable solution"
        return f"{trouble} at {units.pressure.text(effect.failure.pressure)}"
    unit, most = units.coefficient, effect.fall_rate_changes.argmax()
    digits = "#.3g" if abs(effect.b_change) > 0.03 * abs(effect.b) else "#.4g"
    other_b, b = unit.text(effect.other_b, digits), unit.number(effect.b, digits)
    other_rate = units.fall_rate.text(effect.other_fall_rates[most], ".3g")
    rate = units.fall_rate.number(effect.fall_rates[most], ".3g")
    return (
        f"b would be {other_b} in place of {b}, and the fall rate at {units.pressure.text(effect.pressures[most])} "
        f"{other_rate} in place of {rate}"
    )


def _remark(kind: str, wording: Callable[[DisplayUnits], str], effect: Effect | None, design: Design) -> Remark:
    """With the sizes of the effect, where they are known."""
    if effect is None or effect.failure:
        return Remark(kind, wording, design.written_units)
    fall_rate_factors = effect.other_fall_rates / effect.fall_rates
    return Remark(
        kind,
        wording,
        design.written_units,
        b_effect=effect.b_change,
        area_effect=float(effect.area_changes[np.abs(effect.area_changes).argmax()]),
        fall_rate_effect=float(fall_rate_factors[effect.fall_rate_changes.argmax()] - 1),
    )
