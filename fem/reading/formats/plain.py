"""Traces in text or workbooks of any layout."""

import re
from dataclasses import replace

import numpy as np

from fem.arrays import Floats, Ints
from fem.errors import InputError
from fem.profiles.profile import MIN_POINTS
from fem.reading.files import naming
from fem.reading.formats.native import stated_by_us
from fem.reading.tables.blocks import Block, damaged_row, find_blocks
from fem.reading.tables.cells import split_cells, to_number
from fem.reading.tables.dialect import Dialect, find_dialect
from fem.reading.traces.header import factor_warnings, settings_in, stated_in
from fem.reading.traces.labels import are_telling, column_labels, role_of
from fem.reading.traces.layout import counted_by, interpret, scaled_by
from fem.reading.traces.matrix import reshaped, with_hidden_map
from fem.reading.traces.positions import is_counter, is_monotonic
from fem.reading.traces.trace import Contents, gathered
from fem.reading.units import unit_in_label

LEADING_ROWS = 8
_PARAMETER = re.compile(r"(?<![a-z])[RPWS](?:a|q|z|t|p|v|y|c|[pv]?k|sk|ku|dq|max|[Ss]m)(?![a-z])")


def read(lines: list[str], kind: str = "text", separator: str | None = None) -> Contents:
    ours = stated_by_us(lines[:LEADING_ROWS])
    lines = _with_sizes_as_a_comment(lines)
    dialect = find_dialect(lines, separator)
    blocks = find_blocks(lines, dialect, 1 if ours and ours.rows else MIN_POINTS) if dialect else []
    if not dialect or not blocks:
        raise _no_trace(lines)
    largest = max(blocks, key=lambda block: len(block.values))
    if ours and ours.rows:
        return reshaped(largest.values, ours, "roughkt map")
    starts = [lines[n - 1].strip('" \t') for n in largest.numbers[:50]]
    if sum(bool(_PARAMETER.match(start)) for start in starts) > 2:
        raise _no_trace(lines)
    if names := _parameters_among(largest.row_labels[:1000]):
        raise _no_trace(names)
    parts = {}
    for block in blocks:
        header = block.header if block is blocks[0] else block.header + blocks[0].header
        try:
            parts[f"from line {block.numbers[0]}"] = _read_block(block, dialect, header, kind)
        except InputError:
            if block is largest:  # the others may be tables of results, or of material ratios
                raise
    return gathered(kind, parts)


def read_workbook(sheets: dict[str, list[str]]) -> Contents:
    found, refusals = {}, []
    for title, lines in sorted(sheets.items(), key=lambda sheet: -len(sheet[1])):
        try:
            with naming(f"Sheet {title!r}"):
                found[title] = read(lines, "workbook", "\t")
        except InputError as refusal:
            if not found:  # a longer sheet that is damaged must not lose to a shorter one
                refusals.append(refusal)
    if not found:
        raise refusals[0] if refusals else InputError("It has no sheets. Export it again.")
    in_order = {f"on sheet {title!r}": found[title] for title in sheets if title in found}
    passed_over = [f"A longer sheet was passed over. {refusal}" for refusal in refusals]
    return gathered("workbook", in_order).warned(*passed_over)


def _with_sizes_as_a_comment(lines: list[str]) -> list[str]:
    """Bare counts of points and rows above a column of heights would pass for heights."""
    for count in (1, 2):
        bare = re.fullmatch(r"\s*(\d{1,6})[\s,;]+(\d{1,6})\s*", " ".join(lines[:count]))
        if bare and int(bare[1]) * int(bare[2]) == sum(map(bool, lines[count:])):
            return [*(f"# {line}" for line in lines[:count]), *lines[count:]]
    return lines


def _read_block(block: Block, dialect: Dialect, header: list[str], kind: str) -> Contents:
    labels, count, warnings = _labels(block, dialect)
    if names := _names_of_results(labels, block, dialect):
        raise _no_trace(names)
    if (footer := _footer(block.values)) is not None:
        block = Block(block.values[:-1], block.numbers[:-1], block.header, block.row_labels[:-1])
        count = count or footer
    skipped, length = _leading_numbers(block)
    values, numbers = block.values[skipped:], block.numbers[skipped:]
    if (top := _numeric_labels(labels)) is not None:
        corner = labels[0] if labels[-1] else ""
        values, labels = np.vstack([top, values]), [corner, *[""] * (len(labels) - 1)]
    elif len(values) < MIN_POINTS and "x" in map(role_of, block.row_labels):
        values, labels = values.T, block.row_labels
    elif values.shape[1] < MIN_POINTS:
        values, labels = _with_row_names(values, labels, block.row_labels[skipped:])
    stated = stated_by_us(header) or counted_by(block.header, values, stated_in(header))
    found = settings_in(header)
    contents = interpret(values, labels, replace(stated, bare_length=length), kind)
    contents = scaled_by(found, contents)
    if values.shape[1] == 1 and not (contents.grid or stated.is_conditioned):
        contents = with_hidden_map(contents)
    count = count or stated_in(block.header).points
    warnings += [*_count_warnings(count, contents, values), *factor_warnings(block.header)]
    first = contents.traces[0]
    if len(contents.traces) == 1 and first.z.size == len(numbers):
        contents = replace(contents, traces=[replace(first, lines=numbers)])
        warnings += _blank_lines(numbers) if values.shape[1] == 1 else []
    return contents.warned(*warnings)


def _names_of_results(labels: list[str], block: Block, dialect: Dialect) -> list[str]:
    """Labels that name parameters such as Ra. Rows of units or limits may stand under them."""
    if sum(bool(_PARAMETER.match(label)) for label in labels) >= min(2, len(labels)):
        return labels
    if any(role_of(label) in ("x", "z") for label in labels):
        return []
    above = (split_cells(line, dialect.separator) for line in block.header[-LEADING_ROWS:])
    aligned = [[row[i] for i in dialect.decimals] for row in above if len(row) == dialect.width]
    has_positions = len(block.values) >= MIN_POINTS and is_monotonic(block.values[:, 0])
    for names in (labels, *aligned):
        # A name over a column of positions heads a summary of the trace, and not that column.
        is_summary = has_positions and _PARAMETER.search(names[0].title())
        if not is_summary and (parameters := _parameters_among(names)):
            return parameters
    return []


def _parameters_among(names: list[str]) -> list[str]:
    """Empty unless most names hold one, and they differ: traces may be "Ra 0.8" and "Ra 1.6"."""
    found = [match[0] for name in names if (match := _PARAMETER.search(name.title()))]
    return found if len(found) > len(names) / 2 and len(set(found)) > 1 else []


def _labels(block: Block, dialect: Dialect) -> tuple[list[str], int | None, list[str]]:
    """The columns' labels, any bare count of points beneath them, and warnings.

    Between the labels and the numbers may stand counts, settings, or rows that are damaged.
    """
    first_line = block.numbers[0] - len(block.header)
    filled = [
        (number, line)
        for number, line in enumerate(block.header, first_line)
        if re.search(r"[^\W_]", line) and "# roughkt" not in line
    ]
    lines = [line for _, line in filled]
    labels = column_labels(lines, dialect)
    if not lines or any(role_of(label) or unit_in_label(label) for label in labels):
        return labels, None, []
    if _continues_x(split_cells(lines[-1], dialect.separator), block.values, dialect):
        raise damaged_row(*filled[-1])
    between = next((n for n in (1, 2, 3) if are_telling(column_labels(lines[:-n], dialect))), 0)
    if not between or _numeric_labels(labels) is not None:
        return labels, None, []
    count, warnings = None, []
    for number, line in filled[-between:]:
        cells = split_cells(line, dialect.separator)
        if len(cells) == 1 and to_number(cells[0]) is not None:
            count = int(cells[0]) if cells[0].isdecimal() else count
        elif re.match(r"\s*[#%\[/]|[^\W\d][^:=]*[:=]", line) or settings_in([line]):
            continue
        elif len(cells) >= max(dialect.width, 2) or re.search(r"\d", line):
            raise damaged_row(number, line)
        else:
            warnings.append(f"Line {number}, {line[:60]!r}, is not a row of numbers: skipped.")
    return column_labels(lines[:-between], dialect), count, warnings


def _with_row_names(
    values: Floats, labels: list[str], words: list[str]
) -> tuple[Floats, list[str]]:
    """Rows may be numbered in a column that has no label, or may name the trace they belong to."""
    if len(labels) > 2 and labels[0] and not labels[-1] and is_counter(values[:, 0]):
        return values, ["", *labels[:-1]] if is_monotonic(values[:, 1]) else labels
    numbers = {name: number for number, name in enumerate(dict.fromkeys(words), 1)}
    if not 1 < len(numbers) <= len(values) / MIN_POINTS or re.search(r"\d:\d\d", words[0]):
        return values, labels
    if any(is_monotonic(column) and np.diff(column).all() for column in values.T):
        return values, labels
    return np.c_[[numbers[name] for name in words], values], ["sample", *labels]


def _continues_x(cells: list[str], values: Floats, dialect: Dialect) -> bool:
    """Whether a line starts with the position that comes before those of the rows under it."""
    x = values[:, 0]
    if len(cells) != dialect.width or dialect.width == 1 or not is_monotonic(x):
        return False
    before = to_number(cells[0], dialect.decimals.get(0, "."))
    step = (x[-1] - x[0]) / (x.size - 1)
    return before is not None and abs(x[0] - step - before) < abs(step) / 2


def _numeric_labels(labels: list[str]) -> Floats | None:
    """A map's top row of positions, whose corner is a word or is left out."""
    labels = labels if labels[-1] else ["", *labels[:-1]]
    numbers = [to_number(label, "," if "," in label else ".") for label in labels]
    if len(labels) < MIN_POINTS or numbers[1:].count(None) > len(labels) / 8:
        return None
    return np.array(numbers, dtype=float)


def _count_warnings(count: int | None, contents: Contents, values: Floats) -> list[str]:
    """A header may count the points of one trace or of all, or the steps between them."""
    sizes = [trace.z.size for trace in contents.traces]
    if not count or count < MIN_POINTS:
        return []
    if any(abs(count - held) <= 1 for held in (*sizes, sum(sizes), len(values), values.size)):
        return []
    held = sizes[0] if count < 1.5 * sizes[0] else sum(sizes)
    cause = "be cut short" if count > held else "be several traces, one after another"
    return [f"Its header counts {count:,} points, but it holds {held:,}. It may {cause}."]


def _footer(values: Floats) -> int | None:
    """A whole number alone under the rows, which counts them or marks their end."""
    body, (number, *beside) = values[:-1], values[-1]
    if body.size < 2 * MIN_POINTS or not number.is_integer() or np.isfinite(beside).any():
        return None
    first = body[np.isfinite(body[:, 0]), 0]
    if first.size < 2:
        return None
    is_out_of_line = abs(number - first[-1]) > 2 * np.abs(np.diff(first)).max()
    if number in (len(body), body.size):
        is_footer = bool(beside) or is_out_of_line or (first % 1 != 0).mean() > 0.9
    else:
        is_footer = bool(beside) and is_out_of_line and is_monotonic(first)
    return int(number) if is_footer else None


def _leading_numbers(block: Block) -> tuple[int, float | None]:
    """How many first rows are a header of bare numbers, and the length that they give."""
    values = block.values
    if values.shape[1] >= MIN_POINTS or len(values) < 2 * LEADING_ROWS:
        return 0, None
    head, rest = values[:LEADING_ROWS], values[LEADING_ROWS:]
    names = head[0, np.isfinite(head[0])]  # pandas calls its columns 0, 1, 2, …
    if names.size > 1 and names[0] == 0 and is_counter(names) and head[1, 0] == 0 != head[2, 0]:
        return 1, None
    whole = (head == np.round(head)) & (head >= MIN_POINTS)
    if not whole.any():
        return 0, None
    steps = np.nan_to_num(np.abs(np.diff(rest, axis=0))).max(axis=0)
    out_of_line = np.abs(head - rest[0]) > 2 * LEADING_ROWS * steps
    fractional = (np.nan_to_num(rest) % 1 != 0).mean(axis=0) > 0.9
    for row, column in np.argwhere(whole):
        skipped = len(values) - int(head[row, column])
        if row < skipped <= LEADING_ROWS and (
            out_of_line[row, column] or (values.shape[1] == 1 and (fractional[0] or skipped == 1))
        ):
            others = np.delete(head[:skipped], row * values.shape[1] + column)
            return skipped, float(others[0]) if others.size == 1 and others[0] > 0 else None
    for row, column in np.argwhere(whole & out_of_line):
        if np.count_nonzero(values[:, column] == head[row, column]) == 1:
            raise InputError(
                f"Line {block.numbers[row]} holds {head[row, column]:g}, which looks like a "
                f"header's length or point count, but {len(values) - row - 1:,} rows follow it. "
                "If the file is whole, delete the header's lines; if not, export it again."
            )
    return 0, None


def _blank_lines(numbers: Ints) -> list[str]:
    """With no x to go by, a blank line may be nothing, or may be a drop-out's empty cell."""
    extra = np.diff(numbers) - np.diff(numbers).min()
    if not extra.any():
        return []
    return [
        f"{extra.sum():,} blank lines among the heights were skipped, the first after line "
        f"{numbers[np.argmax(extra > 0)]}. If they are drop-outs, write NaN on each."
    ]


def _no_trace(lines: list[str]) -> InputError:
    if names := list(dict.fromkeys(_PARAMETER.findall("\n".join(lines[:2000])))):
        return InputError(
            f"It holds results only ({', '.join(names[:4])}), and no trace. Export the profile's "
            "points from the instrument, and not its parameters."
        )
    return InputError(
        f"It holds no run of {MIN_POINTS} or more rows of numbers. Give a trace of at least "
        f"{MIN_POINTS} points, as columns of x and z or as heights alone."
    )
