"""A bar of uniform elements, as a program: from case.json to result.json."""

import json
from pathlib import Path

case = json.loads(Path("case.json").read_text())
bar, cells = case["inputs"], 2 * 2 ** case["level"]
areas = [bar["area"] * (1 + (i + 0.5) / cells) for i in range(cells)]
flexibility = sum(bar["length"] / cells / area for area in areas)
Path("result.json").write_text(json.dumps({"stretch": bar["force"] * flexibility / 206000}))
