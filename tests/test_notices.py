import pickle
from pathlib import Path

from lci.notices import Notes, Notice, Weight, about_amounts, summed_up


def test_a_notice_is_its_text_and_survives_a_worker():
    notice = pickle.loads(
        pickle.dumps(Notice("look here.", Weight.LOSS, file="a.yaml", line=3, topic="looks"))
    )
    assert (notice, notice.weight, notice.topic) == ("a.yaml:3: look here.", Weight.LOSS, "looks")
    assert notice.to_dict() == {
        "weight": "loss",
        "message": "look here.",
        "file": "a.yaml",
        "line": 3,
        "cell": None,
    }


def test_the_weightiest_come_first_and_repeats_are_summed_up():
    lost = [Notice(f"synonym {n} dropped.", Weight.LOSS, topic="synonyms dropped") for n in range(1830)]
    advice, doubt = Notice("try this.", Weight.ADVICE), Notice("too large.", Weight.AMOUNT)
    shown = summed_up([advice, *lost, doubt, doubt])
    assert shown == (doubt, *lost[:5], "and 1,825 more like this: synonyms dropped.", advice)
    assert about_amounts(shown) == (doubt,)


def test_cases_of_a_kind_become_one_sentence():
    run = Notes()
    kiln, mill = run.about("kiln", Path("kiln.yaml")), run.about("mill", Path("mill.yaml"))
    for notes, flow in ((kiln, "Dust"), (kiln, "Ash"), (kiln, "Dust"), (mill, "Bran")):
        notes.loss("The cost of {} is gone. Add it.", flow)
        notes.advice("There are no tags. Add some.")
    mill.amount("The unit of {} is a guess. Check it.", "Bran")
    assert run.notices() == (
        "mill.yaml: The unit of Bran is a guess. Check it.",
        "The cost of Dust and Ash in kiln, and Bran in mill is gone. Add it.",
        "There are no tags. Add some. This concerns kiln, and mill.",
    )


def test_of_many_cases_the_first_are_named_and_the_rest_counted():
    run = Notes()
    for number in range(1, 2001):
        run.loss("Check {}.", f"f{number}")
    assert run.notices() == ("Check f1, f2 and f3, and 1,997 more.",)
