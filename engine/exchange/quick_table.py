"""A quick check as a table, the same for the command and the app."""

from engine.exchange.result_tables import Column, ResultTable
from engine.language import Phrase
from engine.studies.quick import QuickAnswer
from engine.text_tables import Cell


def quick_results(answer: QuickAnswer) -> ResultTable:
    """As `khtn run` has them. The baseline is the same road without the barrier."""
    return ResultTable(answer.project, answer.result, baseline=answer.without_barrier)


def quick_table(answer: QuickAnswer) -> tuple[list[Column], list[list[Cell]]]:
    """A row for each distance and height."""
    receivers = answer.project.receivers
    columns = [
        Column("distance", Phrase("Distance", "거리"), "name", lambda index, _: receivers[index].position[1]),
        Column("height", Phrase("Height", "높이"), "name", lambda index, _: receivers[index].height),
    ]
    for column in quick_results(answer).columns:
        if column.group in ("level", "baseline", "bands"):
            title = Phrase("No barrier", "방음벽 없음") if column.key == "baseline" else column.title
            columns.append(Column(column.key, title, column.group, column.read))
    return columns, [[column.read(index, "day") for column in columns] for index in range(len(receivers))]
