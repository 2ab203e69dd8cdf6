"""A line for every command and every kind of answer, to run in a folder that `lay_out` has filled."""

import shlex
import shutil
from pathlib import Path

from khtn_tui.examples import examples_folder
from tests.assessed_site import saved_site

ANSWERS = {
    "run": "run site.toml",
    "explain": "explain site.toml NAME --paths 50",
    "quick": "quick --flow 5000 --distance 50 --barrier 4",
    "compare methods": "compare site.toml",
    "compare pavements": "compare site.toml --pavement concrete",
    "compare projects": "compare site.toml other.toml",
    "calc partition": "calc partition partition.toml",
    "calc facade": "calc facade facade.toml",
    "calc rating": "calc rating rating.toml",
    "calc pillar": "calc pillar site.toml --building NAME --spacing 60",
    "calc tyre": "calc tyre tyre.toml",
}
DESIGN = "design site.toml --barrier NAME --max-height 4 --step 2 --panel 150"
WRITERS = {
    "design": f"{DESIGN} -o out.toml",
    "map": "map site.toml --minus other.toml --spacing 100 -o out.csv",
    "export": "export site.toml -o out.geojson",
    "report": "report site.toml --before other.toml -o out.md",
    "generate": "generate facade-receivers site.toml --floors first -o out.toml",
    "calc facade --apply-to": "calc facade facade.toml --apply-to site.toml -o out.toml",
}
OTHERS = {"check": "check site.toml", "import": "import site.toml spots.csv --as receivers --dry-run"}


def lay_out(folder, name="house"):
    shutil.copytree(examples_folder() / "calculators", folder, dirs_exist_ok=True)
    saved_site(Path(folder, "site.toml"), name)
    saved_site(Path(folder, "other.toml"), name, barriers=[])
    Path(folder, "spots.csv").write_text(f'name,x,y,z\n"{name}",10,60,2\n', encoding="utf-8")


def words(line, name="house"):
    return [name if word == "NAME" else word for word in shlex.split(line)]
