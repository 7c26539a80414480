import pickle
from fractions import Fraction

import pytest

import paralift

RARELY = 'P<=1/8 [F "failed"]'
"""It holds where pq >= 1/2."""


def test_parameters_that_occur_together_merge(retry):
    merged = paralift.transform(retry, RARELY, "merge")
    assert (merged.model.parameters, merged.merged_parameters) == (["p_q"], {"p_q": "p*q"})
    assert paralift.evaluate(merged.model, RARELY, "p_q=1/2") == Fraction(1, 8)
    assert paralift.transform(retry, RARELY).merged_parameters == {}


def test_planes_divide_unknown_boxes(retry):
    found = paralift.partition(retry, RARELY, "0.5<=*<=1", options=paralift.Options(planes=True))
    boxes, seen = list(found.boxes), set()
    assert boxes[-1] == found.boxes[-1]
    for box in boxes:
        for label, half in (("holds", box.holds_where), ("violated", box.violated_where)):
            for p, q in zip(*box.ranges.values(), strict=True):
                if half and half.slopes["p"] * p + half.slopes["q"] * q <= half.at_most:
                    assert (p * q >= Fraction(1, 2)) == (label == "holds")
                    assert found.label_at({"p": p, "q": q}) == label
                    seen.add(label)
    assert seen == {"holds", "violated"}

    copy = pickle.loads(pickle.dumps(found))
    assert copy.boxes == boxes
    assert copy.to_svg() == found.to_svg()
    with pytest.raises(paralift.InputError, match="pickled"):
        copy.label_at("*=1")
