"""Sections that several tests start from, and how to solve one."""

import weldbench

E, NU = 206000, 0.3
BOTTOM, TOP, LEFT = [[0, 0], [40, 0]], [[0, 100], [40, 100]], [[0, 0], [0, 100]]
STRIP = {
    "outline": [[0, 0], [40, 0], [40, 100], [0, 100]],
    "supports": [{"along": BOTTOM, "hold": "y"}, {"at": [0, 0], "hold": "x"}],
    "tractions": [{"along": TOP, "stress": [0, 10]}],
}
EDGE_CRACK = STRIP | {"cracks": [[[-1, 50], [8, 50]]]}
SIDE = {"hot_spots": [{"name": "side", "at": [40, 40], "towards": [40, 50], "thickness": 10}]}
PARIS = {"coefficient": 5.21e-13, "exponent": 3}


def run(section, *results, accuracy="quick"):
    outputs = {name.replace(".", "_"): {"fe": name} for name in results}
    for name in (name for name in outputs if name.endswith("strength")):
        outputs[name]["unit"] = "MPa"
    section = {key: x for key, x in section.items() if x is not None}
    model = {"inputs": {"unused": {"default": 0}}, "outputs": outputs, "section": section}
    return weldbench.run(model, accuracy=accuracy)


def model_of(section, result):
    """A model whose one output, y, is that result of the section."""
    return {"inputs": {"a": {"default": 0}}, "outputs": {"y": {"fe": result}}, "section": section}


def values(section, *results, **options):
    """Each must have a value."""
    fe = run(section, *results, **options).fe
    return [fe[name.replace(".", "_")] for name in results]


def without_value(section, *results):
    """Those that have none, in a section that holds."""
    found = run(section, *results)
    assert found.failure is None
    return [name for name in results if found.fe.get(name.replace(".", "_")) is None]


def wide(size=500, stress=(0, 1), **keys):
    """A square plate about the origin, under a stress on its top."""
    corners = [[-size, -size], [size, -size], [size, size], [-size, size]]
    return {
        "outline": corners,
        "supports": [{"along": corners[:2], "hold": "y"}, {"at": corners[0], "hold": "x"}],
        "tractions": [{"along": corners[2:], "stress": [*stress]}],
    } | keys
