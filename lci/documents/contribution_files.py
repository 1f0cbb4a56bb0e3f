"""The parts of a result as a CSV file or a workbook."""

from __future__ import annotations

import csv
import io
from datetime import datetime
from pathlib import Path

from lci.analysis.contributions import Contributions
from lci.documents.sweep_workbook import write_row
from lci.errors import UsageError
from lci.notices import about_amounts, summed_up
from lci.numerals import rounded
from lci.tables import safe_text


def contribution_table(result: Contributions, path: Path) -> bytes:
    """The file's content, in the format that its name asks for. Doubts about the amounts go with it."""
    columns = result.columns()
    rows = list(zip(*columns.values(), strict=True))
    doubts = summed_up(about_amounts(result.notices))
    if path.suffix.lower() == ".csv":
        text = io.StringIO()
        writer = csv.writer(text)
        writer.writerow([*columns, *(["warning"] if doubts else [])])
        warning = [" ".join(doubt.problem.message for doubt in doubts)] if doubts else []
        for number, row in enumerate(rows):
            cells = [*row, *(warning if number == 0 else [""] * len(warning))]
            writer.writerow([safe_text(cell) if isinstance(cell, str) else cell for cell in cells])
        return text.getvalue().encode("utf-8-sig")
    if path.suffix.lower() != ".xlsx":
        raise UsageError("the table's file name must end in .csv or .xlsx. For JSON, use --json.", file=path)
    import xlsxwriter

    stream, reference = io.BytesIO(), result.result.reference
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        book.set_properties({"title": result.result.title, "created": datetime(2000, 1, 1)})
        sheet, notes = book.add_worksheet("Contributions"), book.add_worksheet("What was run")
        formats = {"amount": "0.000E+00", "share": "0.0%"}
        for place, (header, own) in enumerate(columns.items()):
            width = 12 if header in formats else min(70, 3 + max(len(str(cell)) for cell in [header, *own]))
            sheet.set_column(
                place, place, width, book.add_format({"num_format": formats.get(header, "General")})
            )
        sheet.set_row(0, None, book.add_format({"bold": True}))
        sheet.freeze_panes(1, 0)
        for number, row in enumerate([tuple(columns), *rows]):
            write_row(sheet, number, row)
        variables = result.result.variables
        facts = [
            result.result.title,
            f"Per {rounded(reference.amount, 7)} {reference.unit} of {reference.name}",
        ]
        facts += [f"{key} = {variables[key].step.show(x)}" for key, x in result.result.overrides.items()]
        facts += dict.fromkeys(f"Method: {impact.score.method}" for impact in result.result.impacts)
        notes.set_column(0, 0, 120, book.add_format({"text_wrap": True, "valign": "top"}))
        for number, fact in enumerate(
            [*facts, *(f"Notice: {notice}" for notice in summed_up(result.notices))]
        ):
            write_row(notes, number, [fact])
        for page in (sheet, notes):
            page.fit_to_pages(1, 0)
    return stream.getvalue()
