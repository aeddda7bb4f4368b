"""Seeded records of tensile tests, as a machine would save them, on steels that are known."""

from typing import NamedTuple

import numpy as np

MODULUS = 206000.0


class KnownSteel(NamedTuple):
    """Nominal stress against plastic strain, from first yield through the neck to the break."""

    plastic: np.ndarray
    stress: np.ndarray
    necking: float

    def at(self, plastic):
        return np.interp(plastic, self.plastic, self.stress)


def known_steel(random):
    """Hollomon's law necks at a true plastic strain of its exponent. It may have a plateau."""
    exponent, strength = random.uniform(0.05, 0.22), random.uniform(400, 900)
    necking = np.expm1(exponent)
    plastic = np.r_[0, np.geomspace(1e-6, necking * random.uniform(1.2, 2), 3000)]
    true = np.log1p(np.maximum(plastic, 1e-5))
    stress = strength * (true / exponent) ** exponent * np.exp(exponent - true)
    stress *= 1 - random.uniform(0, 0.3) * (np.maximum(plastic - necking, 0) / necking) ** 2
    if random.random() < 0.5:
        stress = np.maximum(stress, np.interp(random.uniform(0.1, 0.2) * necking, plastic, stress))
    else:  # Hollomon's law alone would have hardly any elastic range
        proof = np.interp(0.002, plastic, stress)
        stress = np.where(plastic < 0.002, proof * (0.7 + 0.3 * (plastic / 0.002) ** 0.4), stress)
    return KnownSteel(plastic, stress, necking)


def record(steel, random):
    """Strains and stresses. Each trait of a real record is in about half of them."""

    def sometimes(low, high):
        return random.uniform(low, high) * (random.random() < 0.5)

    plastic, stress = steel.plastic, steel.stress.copy()
    first = stress[0]
    if stress[0] == steel.at(0.002):  # an upper yield point, and the plateau's serrations
        stress *= 1 + sometimes(0.02, 0.12) * np.exp(-plastic / 4e-4)
        stress += sometimes(1, 4) * np.sin(plastic / 2e-4) * (steel.stress == first)
    for _ in range(random.integers(1, 4) * (random.random() < 0.5)):
        i = np.searchsorted(plastic, random.uniform(0.004, plastic[-1] * 0.95))
        share = np.linspace(0, 1, 30)
        depth, width = random.uniform(0.05, 1), random.uniform(0, 3e-4)
        down, up = 1 - depth * share, 1 - depth * (1 - share)
        bulge = width * depth * np.sin(np.pi * share)
        stress[i:] *= 1 - 0.05 * np.exp(-(plastic[i:] - plastic[i]) / 5e-4)
        stress = np.insert(stress, i, np.r_[down * stress[i - 1], up * stress[i]])
        plastic = np.insert(plastic, i, plastic[i] + np.r_[bulge, -bulge])
    plastic = np.r_[np.zeros(100), plastic]
    stress = np.r_[np.linspace(0, stress[0], 100, endpoint=False), stress]
    slope = random.uniform(15e3, 150e3) if random.random() < 0.5 else random.uniform(180e3, 230e3)
    toe = sometimes(0.0005, 0.01) * (1 - np.maximum(1 - stress / (0.25 * first), 0) ** 2)
    strain = plastic + stress / slope + toe + sometimes(-0.001, 0.001)
    # The machine is slower in the elastic range, and logs at a steady rate.
    time = np.r_[0, np.cumsum(np.hypot(np.diff(strain), np.diff(stress) / 5e4))]
    times = np.linspace(0, time[-1], int(np.exp(random.uniform(np.log(300), np.log(20000)))))
    strain, stress = np.interp(times, time, strain), np.interp(times, time, stress)
    idle, after = np.zeros(int(sometimes(1, 40))), np.arange(int(sometimes(1, 40)))
    strain = np.r_[strain[0] + idle, strain, strain[-1] + random.normal(0, 0.05) + 1e-4 * after]
    stress = np.r_[idle, stress, -20 * np.cos(after) * 0.8**after]
    strain += random.normal(size=len(strain)) * sometimes(2e-6, 4e-5)
    stress += random.normal(size=len(stress)) * sometimes(0.2, 2.5)
    return strain.round(random.integers(5, 8)), stress.round(random.integers(0, 3))
