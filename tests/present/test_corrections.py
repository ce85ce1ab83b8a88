import json
import shlex

from tempfair_core.cli import main
from tempfair_core.intake import ReadOptions, read
from tempfair_core.intake.marks import Mark
from tempfair_core.present.reading.corrections import command, corrections

LOG = (
    "Date,Task,Who,Note\n1/2/2026,Desk,Ana,a\n1/3/2026,Night desk,O'Neil,b\n1/4/2026,Desk,Anna,c\n"
)
OPTIONS = ReadOptions(
    marks=[Mark.parse("people=C"), Mark.parse("ignore=D2:D4")],
    dates="mdy",
    merge={"Anna": "Ana"},
    add=["-Zoe", "Yan Li"],
    efforts={"Night desk": "1/3"},
    weekend=2,
    goods=True,
    accepted=["people:O'Neil"],
)


def test_the_command_that_is_shown_reads_the_file_alike(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "our rota.csv").write_text(LOG)
    main([*shlex.split(command("our rota.csv", OPTIONS))[1:], "--json"])
    answer = json.loads(capsys.readouterr().out)
    assert answer["people"] == list(read(LOG.encode(), "rota", OPTIONS).instance.people)
    assert answer["totals"]["Ana"] == 3 and round(answer["totals"]["O'Neil"], 3) == 0.667


def test_each_correction_can_be_taken_back_alone():
    options = OPTIONS
    for left in reversed(range(10)):
        options = options.changed(**next(corrections(options)).undo)
        assert len(list(corrections(options))) == left
    assert options == ReadOptions()


def test_accepted_doubts_are_put_in_words():
    keys = ["codes:blank", "codes:Ts", "hidden:March", "people:once", "names:twice", "later:{0}"]
    assert [one.words for one in corrections(ReadOptions(accepted=keys))] == [
        "An empty cell is not a day of work",
        '"Ts" means what it was read as',
        "Hidden cells count",
        "The people are right as read",
        "A name that is twice in a cell has one duty",
        "Right as read: {0}",
    ]
