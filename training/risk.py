"""Learn when to doubt a reading, from the folds that training.train left: python -m training.risk FILES WORK

Each reference is read by the model that was trained without it. The held-out fifth is not used."""

import argparse
import gzip
import json
from collections.abc import Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np
from scipy import special

from lilybank.model.reference import Reference
from lilybank.printed.labelling import PrintedModel
from lilybank.printed.reader import read_reference
from lilybank.printed.risk import BIAS, RISK_DOUBTS, RISK_WEIGHTS
from training import corpus, scoring
from training.fitting import Array, minimise_loss, sparse_table
from training.train import FOLDS, RECOMBINED, labellers_without

_MADE_WEIGHT = 0.5
"""How much a generated reference counts, beside a real one."""
_SHRINK = 1.5
_FALSE_ALARMS = 0.19
"""The share of right readings that are doubted. It leaves room for chance under one in five."""
_BY_RULE = 1000
"""The risk of a reading that a rule doubts, which is above any threshold."""
_PREVIOUS = Reference("book", "previous", {"author": "Sato, K."})
"""What dashes stand for, since the collection is shuffled."""


@dataclass(frozen=True)
class Trial:
    fold: int
    is_real: bool
    signs: Mapping[str, float]
    is_doubted_by_rule: bool
    verdict: str

    def risk(self, weights: Mapping[str, float]) -> float:
        if self.is_doubted_by_rule:
            return _BY_RULE
        return sum(weights.get(sign, 0) * value for sign, value in self.signs.items())


def read_fold(files: Path, work: Path, fold: int) -> list[Trial]:
    real = [corpus.labelled(sequence) for sequence in corpus.divided(files / "lists/core.xml")[1][fold::FOLDS]]
    printed = json.loads((work / "generated.json").read_text())[fold::FOLDS]
    model = PrintedModel(labellers_without(fold, work), json.loads((work / f"ranking-{fold}.json").read_text()))
    made = corpus.recombined(real, printed, RECOMBINED)[1::2] + printed[::3] + corpus.written()[fold::FOLDS]
    trials = []
    for at, labelled in enumerate(real + made):
        found = read_reference(scoring.printed_line(labelled), _PREVIOUS, model)
        if found.signs:
            is_doubted = not RISK_DOUBTS.issuperset(found.doubts)
            trials.append(
                Trial(fold, at < len(real), found.signs, is_doubted, scoring.judge(found.reference, labelled))
            )
    return trials


def learn_weights(trials: Sequence[Trial]) -> dict[str, float]:
    """Fit a logistic regression, and move its bias so that a sum above zero is a doubt."""
    # The threshold is chosen on risks that were reckoned without the reference's own fold.
    without = {fold: _fit([one for one in trials if one.fold != fold]) for fold in {one.fold for one in trials}}
    risks = [one.risk(without[one.fold]) for one in trials if one.is_real and one.verdict == "right"]
    weights = _fit(trials)
    weights[BIAS] -= np.quantile(risks, 1 - _FALSE_ALARMS)
    return {sign: round(float(weight), 3) for sign, weight in sorted(weights.items()) if abs(weight) > 0.005}


def _fit(trials: Sequence[Trial]) -> dict[str, float]:
    names, signs = sparse_table([one.signs for one in trials])
    is_mistaken = np.array([one.verdict == "mistaken" for one in trials])
    counts = np.array([1 if one.is_real else _MADE_WEIGHT for one in trials])

    def loss_and_slopes(weights: Array) -> tuple[float, Array]:
        sums = signs @ weights
        loss = counts @ (np.logaddexp(0, sums) - is_mistaken * sums)
        return loss, signs.T @ (counts * (special.expit(sums) - is_mistaken))

    return dict(zip(names, minimise_loss(loss_and_slopes, len(names), _SHRINK), strict=True))


def cross_validate(trials: Sequence[Trial]) -> None:
    """Count the marks on each fold's real references, with weights and a threshold that were learnt without it."""
    without = [learn_weights([one for one in trials if one.fold != fold]) for fold in range(FOLDS)]
    scoring.print_counts([(one.verdict, one.risk(without[one.fold]) > 0) for one in trials if one.is_real])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path)
    parser.add_argument("work", type=Path)
    options = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        trials = list(chain(*pool.map(partial(read_fold, options.files, options.work), range(FOLDS))))
    RISK_WEIGHTS.write_bytes(gzip.compress(json.dumps(learn_weights(trials)).encode(), mtime=0))
    cross_validate(trials)


if __name__ == "__main__":
    main()
