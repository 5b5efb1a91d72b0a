"""The page that describes a sweep's dataset. Its charts are plain SVG, so it costs no time."""

from array import array
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

import numpy as np
from markupsafe import Markup

from fem.display import percent
from pipeline.reports import page
from pipeline.sweeps.fields import axes, group_names
from pipeline.sweeps.rows import LAST, column_types
from pipeline.sweeps.splits import PERCENT
from pipeline.sweeps.store import Store
from pipeline.sweeps.study import Study
from pipeline.sweeps.study_file import study_text

BINS, MOST_LISTED = 16, 12
NOT_DESCRIBED = ("specimen", "family", *LAST)
MEANINGS = (
    "kt is the greatest von Mises stress on the surface over the nominal one, and kt_principal "
    "the same for the greatest principal stress. Names carry their units. A column that starts "
    "with nominal_ holds what the study asked for. All values are computed, by linear elasticity."
)


class _Tally:
    """One pass over the rows, in eight bytes a number."""

    def __init__(self, store: Store) -> None:
        self.numbers: dict[str, array[float]] = defaultdict(lambda: array("d"))
        self.words: dict[str, Counter[Any]] = defaultdict(Counter)
        self.splits: dict[str, Counter[str]] = defaultdict(Counter)
        self.warned: list[tuple[int, str]] = []
        for row in store.rows():
            self.splits[row["family"]][row["split"]] += 1
            if row.get("warnings") and len(self.warned) < MOST_LISTED:
                self.warned.append((row["specimen"], row["warnings"]))
            for name in row.keys() - NOT_DESCRIBED:
                if isinstance(value := row[name], str | bool):
                    self.words[name][value] += 1
                else:
                    self.numbers[name].append(value)


def write_dataset_page(path: Path, study: Study, store: Store) -> Path:
    tally, rows = _Tally(store), store.count_rows()[0]
    tried = store.finished_ids() | {specimen.id for specimen, *_ in store.failures()}
    blocks = [
        page.paragraph(f"dataset.csv has {rows:,} rows, one for each specimen. {MEANINGS}"),
        *map(page.warning, study.warnings),
        page.heading("Families and splits"),
        *_split_blocks(tally),
        page.heading("Errors"),
        *_error_blocks(tally, store),
        page.heading("Distributions"),
        *_distribution_blocks(tally, list(column_types(store.row_of_each_layout()))),
        *([page.heading("Fields"), *_field_blocks(store)] if store.has_fields else []),
        page.heading("How it was made"),
        page.paragraph(
            f"By {'; '.join(store.versions())}, from this study. To check it against the version "
            "that you have, give roughkt sweep this folder as --out, and --verify."
        ),
        page.code(study_text(study, count=max(tried))),
    ]
    return page.write_page(path, "A dataset of stress concentration", blocks)


def _split_blocks(tally: _Tally) -> list[Markup]:
    total = sum(tally.splits.values(), Counter())
    lines = (
        (family, *(f"{count:,}" for count in (*(splits[name] for name in PERCENT), splits.total())))
        for family, splits in [*tally.splits.items(), ("All", total)]
    )
    shares = ", ".join(f"{share} % to {name}" for name, share in PERCENT.items())
    blocks = [
        page.table(("Family", *PERCENT, "All"), lines),
        page.paragraph(
            f"A hash of each surface sends about {shares}. Every load on one surface, and every "
            "line of one file, has the same id under surface, and is in the same split. Adding "
            "rows moves none."
        ),
    ]
    if empty := [name for name in PERCENT if not total[name]]:
        blocks.append(page.warning(f"No row is in {' or '.join(empty)}. Add more surfaces."))
    return blocks


def _error_blocks(tally: _Tally, store: Store) -> list[Markup]:
    blocks = [
        page.paragraph(
            f"The error estimate of {symbol} has a median of {percent(np.median(errors))}, "
            f"and is at most {percent(max(errors))}."
        )
        for symbol, name in (("Kt", "error_estimate"), ("Kf", "kf_error_estimate"))
        if (errors := tally.numbers.get(name))
    ]
    causes = Counter(failure.cause for *_, failure in store.failures())
    if causes:
        listed = ", ".join(f"{cause}: {count:,}" for cause, count in causes.items())
        bias = "If it was the hardest specimens that failed, the dataset leans to the easy ones."
        blocks.append(page.warning(f"failures.csv lists {causes.total():,} ({listed}). {bias}"))
    else:
        blocks.append(page.paragraph("No specimen failed."))
    if warned := store.count_rows()[1]:
        such_as = ", such as:" if warned > MOST_LISTED else ":"
        blocks.append(page.warning(f"{warned:,} of the rows drew a warning{such_as}"))
        blocks.append(page.table(("Specimen", "Warning"), tally.warned))
    return blocks


def _distribution_blocks(tally: _Tally, names: list[str]) -> list[Markup]:
    spread, fixed = [], []
    for name in names:
        values = np.asarray(tally.numbers.get(name, ()))
        values = values[np.isfinite(values)]
        if values.size and np.ptp(values) > 1e-9 * np.abs(values).max():
            figures = (f"{value:.4g}" for value in np.quantile(values, (0, 0.05, 0.5, 0.95, 1)))
            spread.append((name, f"{values.size:,}", *figures, _histogram(values)))
        elif values.size:
            fixed.append((name, f"{values[0]:g} ({values.size:,})"))
        elif words := tally.words.get(name):
            common = [f"{word} ({count:,})" for word, count in words.most_common(MOST_LISTED)]
            fixed.append((name, ", ".join(common) + ", …" * (len(words) > MOST_LISTED)))
    header = ("Column", "Rows", "Least", "5 %", "Median", "95 %", "Greatest", "Least to greatest")
    return [
        page.table(header if spread else (), spread),
        page.table(("Column", "Values (rows)"), fixed),
    ]


def _histogram(values: np.ndarray) -> Markup:
    counts = np.histogram(values, BINS)[0]
    heights = np.ceil(24 * counts / counts.max())
    bars = "".join(
        f"M{6 * bin_} 24v-{height:g}h5v{height:g}z" for bin_, height in enumerate(heights)
    )
    return Markup(
        '<svg width="{}" height="24" role="img" aria-label="histogram" style="display: block">'
        '<path fill="#0072b2" d="{}"/></svg>'
    ).format(6 * BINS, bars)


def _field_blocks(store: Store) -> list[Markup]:
    grids = store.grids()
    lines = [
        (
            name,
            f"{len(grids[grid]):,}",
            " × ".join(f"{at.size:,}" for at in axes(grid).values()),
            " × ".join(f"{np.ptp(at):.6g}" for at in axes(grid).values()),
        )
        for name, grid in zip(group_names(len(grids))[:MOST_LISTED], grids, strict=False)
    ]
    return [
        page.paragraph(
            "fields.h5 holds z_um, k and k_principal in single precision, as [specimen, x] or "
            "[specimen, y, x], in the order of dataset.csv. Leave the margins out when you train: "
            "K there feels the cut edges."
            + f" These are the first of {len(grids):,} grids."
            * (len(grids) > MOST_LISTED)
        ),
        page.table(("Group", "Specimens", "Points", "Size (µm)"), lines),
    ]
