"""Made-up rotas and rosters."""

from datetime import date

from tests.intake.helpers import away, cases, read, refusal, skipped, story

PAIRS = "Thandi Wojtek | Zubair Thandi | Wojtek Zubair"
WEEKS = ("5 Jan 2026,Thandi,Wojtek", "12 Jan 2026,Zubair,Thandi", "19 Jan 2026,Wojtek,Zubair")


def rota(headings="Week,Primary,Backup", beside=("", "", ""), below=""):
    return "\n".join([headings, *map(str.__add__, WEEKS, beside), below])


@cases(
    {
        "plain": rota(),
        "unknown roles": rota("Week,Pharmacy,Dispatch"),
        "numbered people": rota("Date,Person 1,Person 2"),
        "no headings": "\n".join(WEEKS),
        "no heading over the dates": rota(",Primary,Backup"),
        "the same role twice": rota("Week,Steward,Steward"),
        "notes": rota("Week,Primary,Backup,Notes", (",ask Zubair", ",", ",Thandi")),
        "notes with no heading": rota("Week,Primary,Backup,", (",swap in the chat", ",", ",")),
        "place": rota("Week,Primary,Backup,Site", (",Leeds", ",York", ",Leeds")),
        "yes and no": rota("Week,Primary,Backup,Paid,Sent", (",yes,no", ",no,no", ",yes,yes")),
        "end dates": rota(
            "From,Primary,Backup,To", (",11 Jan 2026", ",18 Jan 2026", ",25 Jan 2026")
        ),
        "tally as tall as the rota": rota(
            "Week,Primary,Backup,,Name,Shifts", (",,Thandi,2", ",,Wojtek,2", ",,Zubair,2")
        ),
        "tally with no gap": rota(
            "Week,Primary,Backup,Name,Total", (",Thandi,2", ",Wojtek,2", ",Zubair,2")
        ),
        "tally with no headings": rota(
            "Week,Primary,Backup,,,", (",,Thandi,2", ",,Wojtek,2", ",,,")
        ),
        "team list": rota("Week,Primary,Backup,,Staff", (",,Thandi", ",,Wojtek", ",,Zubair")),
        "phone list": rota(
            "Week,Primary,Backup,,Name,Phone", (",,Thandi,x12", ",,Wojtek,x13", ",,Zubair,x14")
        ),
        "tally across": rota("Week,Primary,Backup,,Thandi,Wojtek", (",,2,2", ",,,", ",,,")),
        "tally below": rota(below="\nThandi,2\nWojtek,2\nZubair,2"),
        "tally below, indented": rota(below="\n,Name,Shifts\n,Thandi,2\n,Wojtek,2"),
        "note below": rota(below="Note: bank holiday cover,see Thandi"),
        "closed week": rota(below="26 Jan 2026,CLOSED,n/a"),
        "tally to the left": "Name,Count,,Week,Primary,Backup\n"
        + "".join(
            f"{name},2,,{week}\n"
            for name, week in zip(("Thandi", "Wojtek", "Zubair"), WEEKS, strict=True)
        ),
        "spacer column": rota("Week,,Primary,Backup").replace("2026,", "2026,,"),
        "two blocks": "Week,Primary,Backup,,Week,Primary,Backup\n"
        f"{WEEKS[0]},,{WEEKS[2]}\n{WEEKS[1]},,,,",
        "labels": "Sprint,Lead,Shadow\nAlder,Thandi,Wojtek\nBirch,Zubair,Thandi\n"
        "Ash,Wojtek,Zubair\n\nThandi,2,",
        "dates across": "Role,5 Jan,12 Jan,19 Jan\nPrimary,Thandi,Zubair,Wojtek\n"
        "Backup,Wojtek,Thandi,Zubair",
        "month view": "Mon,Tue,Wed\n5 Jan,6 Jan,7 Jan\nThandi,Zubair,Wojtek\nWojtek,Thandi,Zubair",
        "weekday column": "Day,Date,Early,Late\n" + "".join(f"Monday,{week}\n" for week in WEEKS),
    }
)
def test_an_untidy_rota_reads_like_a_clean_one(case):
    assert story(read(case)) == PAIRS


def test_roles_with_people_of_their_own_all_count():
    text = "Week,Doctor,Nurse\n1,Thandi,Ife\n2,Wojtek,Oz\n3,Thandi,Ife\n"
    assert story(read(text)) == "Thandi Ife | Wojtek Oz | Thandi Ife"
    assert story(read(text, roles=["Nurse"])) == "Ife | Oz | Ife"


def test_a_second_column_of_the_same_people_counts_unless_told_otherwise():
    text = rota("Week,Person,Backup")
    assert story(read(text)) == PAIRS
    assert story(read(text, shape="log")) == "Thandi | Zubair | Wojtek"


def test_weekdays_across_a_weekly_rota_give_each_duty_its_day():
    reading = read("Week of,Fri,Sat\n2026-01-05,Ife,Oz\n2026-01-12,Oz,Ife\n", weekend=2)
    assert story(reading) == "Ife Oz:2 | Oz Ife:2"
    assert reading.instance.dates[:2] == (date(2026, 1, 9), date(2026, 1, 10))


def test_a_leave_column_gives_time_away():
    text = rota("Week,Primary,Backup,On leave", (",zubair (Mon-Wed)", ",", ",Thandi"))
    reading = read(text)
    assert (story(reading), away(reading)) == (PAIRS, ["Zubair"] * 2 + [""] * 2 + ["Thandi"] * 2)
    assert away(read(text, leave_columns=[])) is None
    other = text.replace("On leave", "Elsewhere")
    assert away(read(other, leave_columns=["Elsewhere"])) == away(reading)


CODED = "Thandi Zubair | Wojtek Zubair | Thandi Wojtek"
DAYS = "Name,9 Mar 2026,10 Mar 2026,11 Mar 2026\n"
STAFF = "Thandi,E,OFF,N\nWojtek,-,L,E\nZubair,N,N,x\n"


@cases(
    {
        "plain": (DAYS + STAFF, []),
        "no heading over the names": (DAYS[4:] + STAFF, []),
        "weekdays above": (",Mon,Tue,Wed\n" + DAYS + STAFF, []),
        "weekdays below": (DAYS + ",Mon,Tue,Wed\n" + STAFF, []),
        "weekdays only": ("Staff,Mon,Tue,Wed\n" + STAFF, []),
        "weeks": ("Name,Week 1,Week 2,Week 3\n" + STAFF, []),
        "months": ("Name,Nov,Dec,Jan\n" + STAFF, []),
        "day numbers of a spreadsheet": ("Name,46090,46091,46092\n" + STAFF, []),
        "ticks": (DAYS + "Thandi,✓,,✓\nWojtek,,✓,✓\nZubair,✓,✓,\n", []),
        "crosses": (DAYS + "Thandi,x,,X\nWojtek,off,x,x\nZubair,x,x,\n", []),
        "ones": (DAYS + "Thandi,1,0,1\nWojtek,0,1,1\nZubair,1,1,0\nTotal,2,2,2\n", [5]),
        "yes and no": (DAYS + "Thandi,Y,N,Y\nWojtek,N,Y,Y\nZubair,Y,Y,N\n", []),
        "times": (DAYS + "Thandi,9-5,,9-5\nWojtek,,10-6,9-5\nZubair,9-5,9-5,\n", []),
        "grade and total": (
            "Grade,Name,9 Mar,10 Mar,11 Mar,Total\nB5,Thandi,E,,N,2\nB6,Wojtek,,L,E,2\n"
            "B5,Zubair,N,N,,2",
            [],
        ),
        "counts below": (DAYS + STAFF + "On duty,2,2,2\n", [5]),
        "key below": (DAYS + STAFF + "\nKey,,,\nE,Early,,\nN,Night,,\n", [6, 7, 8]),
        "section titles": (DAYS + "Seniors,,,\n" + STAFF, [2]),
        "cut off after the name": (DAYS + STAFF + "Ife", [5]),
        "cut off later": (DAYS + STAFF + "Ife,E", [5]),
        "two blocks": (
            "Name,9 Mar,10 Mar\nThandi,E,\nWojtek,,L\nZubair,N,N\n\n"
            "Name,11 Mar,12 Mar\nThandi,N,\nWojtek,E,\nZubair,,",
            [],
        ),
        "people across": (
            "Date,Thandi,Wojtek,Zubair\n9 Mar,E,OFF,N\n10 Mar,OFF,L,N\n11 Mar,N,E,OFF\nTotal,2,2,2",
            [5],
        ),
        "people across, duties": (
            "Week,Thandi,Wojtek,Zubair\n1,Bins,,Dishes\n2,,Bins,Dishes\n3,Dishes,Bins,",
            [],
        ),
    }
)
def test_an_untidy_roster_reads_like_a_clean_one(case):
    text, rows = case
    reading = read(text)
    assert (story(reading), skipped(reading)) == (CODED, rows)
    assert reading.instance.people == ("Thandi", "Wojtek", "Zubair")


def test_days_of_the_month_take_the_month_from_the_title():
    text = "Rota for March 2026\nName,29,30,31,1,2\n,S,M,T,W,T\nIfe,E,,E,,E\nOz,,L,,L,\n"
    reading = read(text)
    assert story(reading) == "Ife | Oz | Ife | Oz | Ife"
    assert reading.instance.rounds[2:4] == ("2026-03-31", "2026-04-01")
    assert story(read(text.replace("March", "the ward"))) == story(reading)


def test_someone_who_is_always_off_is_still_on_the_team():
    assert read(DAYS + STAFF + "Ife,0,0,0\n").instance.people[-1] == "Ife"


def test_leave_is_time_away_and_a_day_off_is_not():
    text = DAYS + STAFF.replace("OFF", "AL")
    assert (story(read(text)), away(read(text))) == (CODED, ["", "", "Thandi", "Thandi", "", ""])
    assert away(read(text, codes={"al": "off"})) is None
    assert away(read(DAYS + STAFF, codes={"L": "leave"})) == ["", "", "Wojtek", "", ""]
    assert story(read(DAYS + STAFF, codes={"X": "duty"})) == CODED + " Zubair"


def test_a_roster_of_hours_can_count_them():
    text = "Name,9 Mar,10 Mar\nIfe,8,4.5\nOz,0,8\n"
    assert story(read(text, by_duration=True)) == "Ife:8 | Ife:4.5 Oz:8"


def test_where_nothing_shows_who_the_people_are_it_asks():
    text = "Week,Tuuli,Veikko,Oona\n1,Sauna,,Piha\n2,,Sauna,Piha\n3,Piha,Sauna,\n"
    assert read(text).instance.people == ("Tuuli", "Veikko", "Oona")
    text = text.replace("Tuuli,Veikko,Oona", "Zubbo,Quill,Oxa")
    assert "--shape roster or --shape rota" in refusal(text)
    assert read(text, shape="roster").instance.people == ("Zubbo", "Quill", "Oxa")
    assert read(text, shape="rota").instance.people == ("Piha", "Sauna")
