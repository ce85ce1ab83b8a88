"""Telling names from duties, where a table's layout would allow either."""

import re
from collections.abc import Iterable

from tempfair_core.intake import vocabulary
from tempfair_core.intake.cells import bare

# Only ever a hint: a name that is not here is read like any other.
_COMMON = frozenset(
    """
    aaron abdul abby ada adam aditi adrian ahmad ahmed aiko aisha akira alan albert alberto
    alejandro alex alexander alexandra ali alice alicia alina alison amal amanda amara amelia amina
    amir amit amy ana anders andre andrea andreas andrew andy angela anil anita anja ann anna anne
    anthony anton antonio arjun arthur asha ashley astrid ava barbara bea beatriz bella ben
    benjamin beth bianca bill bo bob brian bruno cam camille cara carl carla carlos carmen carol
    caroline cat catherine charles charlie charlotte chen chloe chris christian christina claire
    clara claudia cleo colin connor cy dan dana daniel daniela dara dave david dee deepak dev diana
    diego dmitri dora ed eduardo edward elena eli elif elizabeth ella ellen emeka emil emily emma
    eric erik erin esther ethan eva eve ewa farah fatima fay felix femi fernando finn fiona
    francesca francisco frank fred freya gabriel gabriela gary george gina giulia grace greg greta
    gus hana hannah hans harry hassan heidi helen helena henry hiro holly hugo hussein ian ibrahim
    ida igor imani ines ingrid irene iris isaac isabel isabella isla ivan ivy jack jacob jake
    james jamie jan jana jane jason javier jean jeff jen jennifer jenny jess jessica jim jin jo
    joao joe johan john jon jonas jordan jorge jose josef joseph josh juan jules julia julian
    julie jun jurgen kai karen karim karl kasia kate katie katja ken kenji kevin kim kiran klaus
    kofi kwame kyle lars laura lauren lea leah lee leila lena leo leon li liam lily lin lina linda
    lisa liz lotte louis louise luca lucas lucia lucy luis lukas luke maja manuel marc marco marcus
    marek margaret maria marie mario mark marta martin mary mateo matt matthew max maya megan mehmet
    mei mia michael michelle miguel mike mila min mina mira mo mohamed mohammed molly monica
    muhammad nadia naomi natalia natalie nathan neha neil nia nick nico nicole nikhil nils nina
    noah noor nora ola olga oliver olivia omar oscar owen pablo paolo pat patricia patrick paul
    paula pedro pete peter phil pia pierre piotr pooja priya quinn rachel rafael rahul raj ravi
    rebecca ricardo richard rita rob robert robin rohan rosa rose ruby ruth ryan sam samir samuel
    sandra sanjay sara sarah scott sean sebastian sergei simon sina siobhan sofia sophia sophie
    stefan stephen steve sue susan sven tara tariq ted tess theo thomas tim tina tobias tom tomas
    tomasz tony uma ursula valentina vera victor victoria vikram wanda wei wendy will william xavier
    yara yasmin yuki yusuf zach zainab zara zoe zofia
    """.split()
)
_TITLES = ("dr", "mr", "mrs", "ms", "prof")
_NOT_NAMES = vocabulary.DAY_OFF | vocabulary.LEAVE | vocabulary.YES | vocabulary.FEELINGS.keys()


def is_given_name(text: str) -> bool:
    words = bare(text[:60]).split()
    return 0 < len(words) <= 4 and (words[0] in _TITLES or words[0] in _COMMON)


def _evidence(text: str) -> float:
    words = bare(text[:80])
    if is_given_name(text) or re.fullmatch(r"\S{1,64}@\S+\.\w+|@\w+", text):
        return 1
    if words in _NOT_NAMES or vocabulary.is_duty(text) or words.count(" ") > 3:
        return -1
    if not words or (len(words) == 1 and words.isascii()) or words[0].isdigit():
        return -0.6
    return 0.5 if words.rpartition(" ")[2] in _COMMON else 0


def name_evidence(texts: Iterable[str]) -> float:
    """From 1 where these are surely people, through 0 where nothing shows, to -1."""
    scores = [_evidence(text) for text in set(texts) if not vocabulary.is_missing(text)]
    return sum(sorted(scores)) / len(scores) if scores else 0
