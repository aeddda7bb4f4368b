"""The built-in suite has the six results of the authors' program."""

import numpy as np
import pytest
from scipy.optimize import brentq

from weldbench import InputError
from weldbench.closed_form.fault_crossing import fault_crossing

PIPE = {
    "diameter": 914.4,
    "thickness": 11.9,
    "yield_strength": 490.0,
    "hardening_modulus": 1088.5,
    "youngs_modulus": 210000.0,
    "offset": 900.0,
    "angle": 45.0,
    "friction": 40.5,
    "bearing": 318.6,
    "bearing_yield_displacement": 11.4,
}


def step_by_step(d, t, s1, e2, e1, offset, angle, tu, qu, travel):
    """The same six steps with a polynomial's roots, and with the ring as 4000 fibres."""
    area, inertia = np.pi * t * (d - t), np.pi * (d**4 - (d - 2 * t) ** 4) / 64
    dx, dy = offset * np.cos(np.radians(angle)), offset * np.sin(np.radians(angle)) / 2
    decay = (qu / travel / (4 * e1 * inertia)) ** 0.25
    cr, cosines = 2 * decay * e1 * inertia, np.cos((np.arange(4000) + 0.5) * np.pi / 4000)
    # The stretch of both halves is twice A/tu times the integral of strain over stress.
    beyond = lambda s: max(s - s1, 0) ** 2 * (1 / e2 - 1 / e1)  # noqa: E731
    stress = brentq(lambda s: area / tu * (s**2 / e1 + beyond(s)) - dx, 0, 1e5)

    def ring(mean, bending):
        strain = mean + bending * cosines
        return e2 * strain + (e1 - e2) * np.clip(strain, -s1 / e1, s1 / e1)

    modulus = e1
    for _ in range(200):
        a0, a3 = 24 * modulus * inertia * dy * cr, 12 * modulus * inertia * qu
        roots = np.roots([qu * cr * decay, 5 * qu * cr, a3, 0, -a0 * decay, -a0])
        length = roots[roots.imag == 0].real.max()
        shear = (a0 + a3 * length**3 + 3 * qu * cr * length**4) / (
            24 * modulus * inertia * length**2 + 8 * cr * length**3
        )
        as_beam = shear**2 / (2 * qu) * d / (2 * modulus * inertia)
        bending = 1 / (1 / as_beam + 2 * stress * area / (qu * d))
        mean = brentq(lambda x, b=bending: ring(x, b).mean() - stress, -1, 10)
        moment = (ring(mean, bending) * cosines).mean() * area * (d - t) / 2
        modulus = moment * d / (2 * inertia * as_beam)
    return mean + bending, max(bending - mean, 0), 2 * bending / d, stress * area


def random_cases(count):
    draw = np.random.default_rng(5)
    diameter = draw.uniform(100, 1400, count)
    return PIPE | {
        "diameter": diameter,
        "thickness": diameter / draw.uniform(15, 100, count),
        "yield_strength": draw.uniform(245, 700, count),
        "hardening_modulus": draw.uniform(500, 4000, count),
        "offset": np.exp(draw.uniform(np.log(10), np.log(5000), count)),
        "angle": draw.uniform(0.5, 89.5, count),
        "friction": diameter * draw.uniform(0.01, 0.2, count),
        "bearing": diameter * draw.uniform(0.05, 1.5, count),
        "bearing_yield_displacement": draw.uniform(5, 100, count),
    }


def test_arrays_agree_with_the_steps_done_another_way():
    cases = random_cases(12)
    found = np.transpose(fault_crossing(**cases))
    for row, inputs in zip(found, np.broadcast(*cases.values()), strict=True):
        assert row == pytest.approx(step_by_step(*inputs), rel=2e-4, abs=1e-9)


def test_every_case_settles_on_a_finite_strain():
    cases = random_cases(3000)
    together = fault_crossing(**cases).tensile_strain
    assert np.all(np.isfinite(together) & (together > 0))
    for i in range(0, 3000, 300):
        one = {name: x[i] if np.ndim(x) else x for name, x in cases.items()}
        assert fault_crossing(**one).tensile_strain == pytest.approx(together[i], rel=1e-7)


def test_a_fault_square_to_the_pipe_only_bends_it():
    found = fault_crossing(**PIPE | {"angle": 90.0})
    assert found.compressive_strain == pytest.approx(found.tensile_strain, rel=1e-6)


@pytest.mark.parametrize(
    "change",
    [
        {"angle": 0.0},
        {"angle": 91.0},
        {"offset": 0.0},
        {"hardening_modulus": 0.0},
        {"bearing": 0.0},
    ],
)
def test_a_case_outside_its_domain_is_refused(change):
    with pytest.raises(InputError):
        fault_crossing(**PIPE | change)
