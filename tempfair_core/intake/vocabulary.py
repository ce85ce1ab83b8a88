"""What headings and codes mean. Entries are written as `cells.bare` leaves them."""

import re

from tempfair_core.intake.cells import bare, fold


def _words(text: str) -> tuple[str, ...]:
    return tuple(bare(entry) for entry in text.split(","))


# Within a list, an earlier entry is the better column for that purpose.
WHO = _words(
    "assigned to, assignee, who, done by, completed by, person, persona asignada, asignado a, "
    "zugewiesene person, zugewiesen an, bearbeiter, responsible, responsable, responsavel, "
    "verantwortlich, zustandig, assigne a, assigne, attribue a, assegnatario, assegnato a, "
    "toegewezen aan, owner, staff name, employee name, assignees, assigned, handled by, "
    "taken by, covered by, resolved by, staff, staff member, employee, team member, member, "
    "worker, volunteer, colleague, ra, resident, agent, user, username, people, persons, "
    "persona, personne, pessoa, persoon, wer, qui, quien, quem, chi, wie, vem, kto, osoba, "
    "mitarbeiter, mitarbeiterin, medewerker, empleado, ansvarig, ansvarlig, исполнитель, "
    "сотрудник, кто, ответственный, 担当者, 担当, 负责人, 담당자, name, names, full name, "
    "your name, first name, nom, prenom, nombre, nome, naam, namn, navn, imie, имя, фио, 姓名, "
    "名前, 氏名, 이름, reviewer, respondent, email, email address"
)
WHEN = _words(
    "round, when, date, datum, fecha, data, dato, дата, 日付, 日期, 날짜, shift date, duty date, "
    "start date, start, starts, start time, from, begin, beginn, created, created at, "
    "created on, erstellt, creada, creado, creation, opened, timestamp, datetime, "
    "week commencing, week starting, week beginning, week start, week of, w c, wc, week ending, "
    "dates, week, wk, week no, week number, woche, kw, semana, semaine, settimana, vecka, uge, "
    "tydzien, неделя, 週, 周, 주, sprint, cycle, iteration, period, month, monat, mes, mois, "
    "mese, maand, quarter, term, runde, ronda, day, tag, dia, jour, giorno, dag, wann, cuando, "
    "quand, quando, started, completed, resolved, closed, done, due date, due, updated, time, year"
)
END = _words("end, ends, end date, end time, to, until, finish, stop, ende, bis, fin, hasta")
START_TIME = _words("start time, start, starts, from, time, begin, beginn, von, inicio, debut")
WHAT = _words(
    "item, what, duty, chore, task, shift, job, summary, title, activity, ticket, issue, role, "
    "subject, aufgabe, dienst, schicht, zusammenfassung, tarea, turno, resumen, tache, resume, "
    "garde, tarefa, compito, attivita, taak, uppgift, zadanie, задача, смена, 任务, 作業, 업무, "
    "items, duties, chores, tasks, shifts, task name, shift name, perk, assignment, event, "
    "description, descripcion, beschreibung, position, rolle, rol, issue key, key"
)
KIND = _words(
    "kind, type, issue type, shift type, duty type, task type, category, categories, role, typ, "
    "art, tipo, kategorie, categoria, categorie, тип, shift, duty"
)
EFFORT = _words(
    "effort, story points, story point estimate, story point, points, pts, estimate, weight, "
    "hours, hrs, hours worked, duration, minutes, mins, load, workload, time spent, "
    "original estimate, aufwand, stunden, dauer, punkte, horas, esfuerzo, puntos, duracion, "
    "heures, duree, ore, uren, timmar, godziny, часы, 工数, 時間, 시간, size, cost, difficulty, "
    "length, days, value, amount, score"
)
VALUE = _words("value, utility, rating, score, preference, bid, answer, wert, valor, valeur")
LEAVE_COLUMN = _words(
    "away, leave, on leave, annual leave, absent, absence, absences, holiday, holidays, "
    "on holiday, vacation, on vacation, pto, ooo, out of office, out, sick, time off, al, a l, "
    "who is away, urlaub, abwesend, conge, conges, vacaciones, ausente, ferie, ferias, verlof"
)
# Columns that hold names of people who did not do the work.
BYSTANDER = _words(
    "reporter, creator, author, requester, requestor, requested by, created by, approver, "
    "approved by, checked by, organizer, organiser, watchers, manager, customer, client, "
    "swapped with, swap, originally, was, off, day off, unavailable, cannot, informador, "
    "creador, autor, ersteller, rapporteur, members, team, changed from"
)
NOTE = _words(
    "note, notes, comment, comments, remark, remarks, info, details, status, state, location, "
    "place, phone, priority, id, no, nr, index, theme, topic, notiz, notizen, bemerkung, "
    "bemerkungen, kommentar, nota, notas, comentarios, remarque, remarques, key, legend"
)
TOTAL = _words(
    "total, totals, grand total, subtotal, sum, count, counts, tally, average, mean, summe, "
    "gesamt, anzahl, totale, totaal, totalt, suma, somme, razem, итого, всего, 合计, 合計, 합계"
)
# Words for kinds of work. They tell a duty from a name where the layout cannot.
DUTY_WORDS = frozenset(
    bare(
        "primary secondary tertiary backup standby cover shadow deputy lead first second third "
        "1st 2nd l1 l2 l3 oncall call duty shift rota rotation support triage release deploy "
        "incident pager escalation review early late night nights day days evening morning "
        "afternoon weekend weekday am pm long half off rest ward clinic theatre icu doctor "
        "nurse consultant registrar senior junior engineer driver helper host chair minutes "
        "reception desk phones front office remote wfh training opening closing open close "
        "kitchen bins bin trash rubbish recycling floors floor bathroom toilet dishes laundry "
        "cooking cook cleaning clean vacuum hoover hoovering shopping groceries garden plants "
        "mop sweep snacks coffee tea lunch dinner breakfast setup sound bar door till "
        "monday tuesday wednesday thursday friday saturday sunday mon tue wed thu fri sat sun "
        "fruh spat nacht dienst bereitschaft kuche bad mull manana tarde noche guardia cocina "
        "bano basura matin soir nuit garde astreinte cuisine"
    ).split()
)
PERIOD_NOUNS = {
    **dict.fromkeys(_words("week, wk, w, woche, kw, semana, semaine, settimana, vecka"), "week"),
    **dict.fromkeys(_words("month, monat, mes, mois, mese, maand"), "month"),
    **dict.fromkeys(_words("day, tag, dia, jour, giorno, dag"), "day"),
    **{noun: noun for noun in _words("round, sprint, cycle, iteration, period, quarter, term")},
}

NOBODY = frozenset(
    _words(
        "n a, none, nobody, no one, noone, null, tbd, tba, tbc, unassigned, not assigned, vacant, "
        "unfilled, open, closed, cancelled, canceled, off, holiday, bank holiday, public holiday, "
        "no cover, no assignee, niemand, nadie, personne, sin asignar, nicht zugewiesen, "
        "non assigne, ninguem, nessuno"
    )
)
DAY_OFF = NOBODY - {"open", "holiday", "bank holiday", "public holiday"} | frozenset(
    _words(
        "0, 0 0, o, day off, do, d o, rest, rest day, rd, rdo, free, no, false, na, nil, frei, "
        "libre, descanso, repos, riposo, folga, vrij, ledig, выходной, 休, 休み, 휴무"
    )
)
# These mean leave wherever they stand. The shorter codes do so only in a roster's cells.
LEAVE = frozenset(
    _words(
        "leave, on leave, annual leave, sick leave, parental leave, maternity leave, "
        "paternity leave, study leave, vacation, on vacation, on holiday, pto, ooo, "
        "out of office, sick, off sick, away, absent, time off, urlaub, krank, conge, conges, "
        "vacaciones, ferie, ferias, verlof, отпуск"
    )
)
LEAVE_CODES = LEAVE | frozenset(
    _words("al, a l, sl, s l, vac, hol, hols, holiday, holidays, lv, loa, mat, maternity")
)
YES = frozenset(_words("yes, y, true, 1, 1 0, x, locked, ja, si, oui, sim, wahr, vrai"))
NO = frozenset(_words("no, n, false, 0, 0 0, nein, non, nao, falsch, faux"))
FEELINGS = {
    word: value
    for value, words in {
        "2": "love, love it, loves, strongly like, really like, favourite, favorite",
        "1": "like, like it, likes, prefer, want, yes, happy, enjoy",
        "0": "fine, ok, okay, neutral, don't mind, dont mind, meh, maybe, indifferent",
        "-1": "dislike, dislikes, rather not, prefer not, don't like, avoid, no",
        "-2": "hate, hate it, hates, strongly dislike, dread, never",
    }.items()
    for word in _words(words)
}

# The value table's own columns, and the one that an export with marked changes adds.
RESERVED = ("round", "item", "assigned to", "away", "cannot", "locked", "changed from")
_MISSING = re.compile(r"[-–—−_.?/*\s]*|n/?a|n\.a\.|#n/a|nan|null|none|tb[dac]")
_SPREADSHEET_ERROR = re.compile(r"#(?:n/a|ref!|value!|name\?|div/0!|null!)")


def rank(heading: str, words: tuple[str, ...]) -> int | None:
    """How well a heading fits a list, from 0 for the best; None if it does not.

    >>> rank("Hours (h)", EFFORT) > rank("Custom field (Story Points)", EFFORT)
    True
    """
    text = bare(heading[:80]).removeprefix("custom field ")
    if text in words:
        return words.index(text)
    parts = text.split()
    if 1 < len(parts) <= 5:
        for position, word in enumerate(words):
            if (len(word) > 3 or word == "who") and f" {word} " in f" {text} ":
                return len(words) + position
    return None


def is_total(text: str) -> bool:
    """Whether this labels a tally: "Total", "Totals:", "Total hours"."""
    words = bare(text[:40])
    return words in TOTAL or (words.startswith(("total ", "totals ")) and words.count(" ") < 3)


def is_missing(text: str) -> bool:
    """Whether this stands where a number is not known."""
    return _MISSING.fullmatch(fold(text)) is not None


def is_nobody(text: str) -> bool:
    """Whether this stands where no name is. "Na" and "Nan" are names; "NA" and "NaN" are not."""
    if text in ("Na", "Nan"):
        return False
    return is_missing(text) or bare(text) in NOBODY or bool(_SPREADSHEET_ERROR.match(fold(text)))


def is_duty(text: str) -> bool:
    return not DUTY_WORDS.isdisjoint(bare(text[:60]).split())
