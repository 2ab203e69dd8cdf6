"""A report as plain blocks, which each format then writes in its own way."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from engine.language import printable
from engine.text_tables import Cell, cell_text

SHORT_CELL = 16  # letters; such a cell is kept on one line


@dataclass(frozen=True)
class Heading:
    """Of a column."""

    text: str
    decimals: int | None = 1  # None shows an input as it was typed


@dataclass(frozen=True)
class Table:
    title: str
    headings: Sequence[Heading]
    rows: Sequence[Sequence[Cell]]
    alerts: Collection[str] = ()  # words that stand out, such as the verdict "exceeds"

    def alignments(self) -> list[str]:
        """Numbers go right; the first column and long texts left; short words in the centre."""
        return [_alignment(cells, first=place == 0) for place, cells in enumerate(zip(*self.rows, strict=True))]

    def texts(self) -> list[list[str]]:
        decimals = [heading.decimals for heading in self.headings]
        return [list(map(_text, row, decimals)) for row in self.rows]


@dataclass(frozen=True)
class Picture:
    title: str
    png: bytes


@dataclass(frozen=True)
class Notes:
    lines: Sequence[str]


Block = Table | Picture | Notes


@dataclass(frozen=True)
class Chapter:
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Report:
    title: str
    subtitle: str
    chapters: Sequence[Chapter]


def table(
    title: str, headings: Iterable[Heading | str], rows: Iterable[Sequence[Cell]], alerts: Collection[str] = ()
) -> Table:
    """A table without its empty columns."""
    heads = [heading if isinstance(heading, Heading) else Heading(heading) for heading in headings]
    cells = [[cell if cell_text(cell) else None for cell in row] for row in rows]
    kept = [column for column in range(len(heads)) if any(row[column] is not None for row in cells)]
    return Table(title, [heads[column] for column in kept], [[row[c] for c in kept] for row in cells], alerts)


def chapter(title: str, blocks: Iterable[Block]) -> Chapter:
    """A chapter without its empty blocks."""
    return Chapter(title, [block for block in blocks if _has_content(block)])


def plain_lines(text: str) -> str:
    """Users' text with its line breaks, and no other control character."""
    return "\n".join(map(printable, text.splitlines()))


def _alignment(cells: Sequence[Cell], first: bool) -> str:
    if any(isinstance(cell, int | float) for cell in cells):
        return "right"
    return "left" if first or any(len(str(cell)) > SHORT_CELL for cell in cells) else "center"


def _has_content(block: Block) -> bool:
    return bool(block.rows if isinstance(block, Table) else block.lines if isinstance(block, Notes) else True)


def _text(cell: Cell, decimals: int | None) -> str:
    if isinstance(cell, str):
        return plain_lines(cell)
    if decimals is None and isinstance(cell, float):
        return f"{cell:z.10g}"
    return cell_text(cell, decimals or 0)
