"""Telling names from duties, where a table's layout would allow either."""

import re
from collections.abc import Iterable

from tempfair_core.intake import vocabulary
from tempfair_core.intake.cells import bare, memoised
from tempfair_core.intake.people import lexicon

# Only ever a hint: a name that is not here is read like any other.
_COMMON = frozenset(
    """
    aaron abby abdul abhishek abigail ada adam aditi adrian adriana agnes ahmad ahmed aidan aiden
    aiko aino aisha ajay akash akira alan alba albert alberto alejandro alessandro alex alexander
    alexandra alexis alfie ali alice alicia alina alison allison alyssa amal amanda amara amber
    amelia amelie amina amir amit amy ana anders andre andrea andreas andres andrew andy angela
    angus anil anita anja anjali ankit ann anna anne annie annika anthony anton antonio aoife arjun
    arthur arun asha ashley astrid audrey austin ava axel ayesha barbara bart bea beatriz becky
    bella ben benjamin bernd beth bethany betty bev bianca bill blake bo bob brad brandon brenda
    brendan brett brian brittany brooke bruce bruno bryan caitlin caleb callum cam cameron camila
    camille cara carl carla carlos carmen carol carolina caroline carrie casey cat catherine cathy
    cecilia celine chad charlene charles charlie charlotte chen cheryl chloe chris christian
    christina christine christoph christopher ciara ciaran cindy claire clara clare claudia cleo
    cody cole colin connor craig cristina cy cynthia daisy damian dan dana daniel daniela danielle
    danny dara darragh darren dave david dawn dean debbie deborah dee deepak denise dennis derek dev
    diana diane diego dieter divya dmitri dominic dominik donna dora doug duncan dylan ed eddie
    eduardo edward eileen elaine eleanor elena eli elias elif elijah elisa elizabeth ella ellen
    ellie elliot eloise emeka emil emilia emily emma emmanuel enrique eoin eric erica erik erin
    esther ethan eva evan eve evelyn ewa fabian faith farah fatima fay federico felix femi fernando
    filip finn fiona florence florian frances francesca francis francisco frank fred freya gabriel
    gabriela gareth gary gavin gemma geoff george georgia gerard gillian gina giovanni giulia
    giuseppe glenn gordon grace graham grant greg greta guillaume gus gustavo hailey haley hamza
    hana hannah hans harriet harry harvey hassan hayley hazel heather hector heidi heike helen
    helena helga henrik henry hiro holly howard hugo hunter hussein ian ibrahim ida igor imani
    imogen imran ines ingrid irene iris isaac isabel isabella isabelle isla ivan ivy jack jackie
    jackson jacob jacqueline jade jake james jamie jan jana jane janet janice jared jasmine jason
    jasper javier jay jean jeff jen jenna jennifer jenny jens jeremy jerry jess jesse jessica jill
    jim jimmy jin jo joan joanna joanne joao joe joel johan johanna johannes john jon jonas jonathan
    jordan jorge jose josef joseph josh joshua joy joyce juan judith judy jules julia julian julie
    juliet jun jurgen justin kai karan karen karim karin karl karthik kasia kate katharina katherine
    kathryn kathy katie katja katrin kayla keith kelly ken kenji kerry kevin khalid kieran kim kiran
    kirsty klaus kofi krishna kristen kristin kumar kwame kyle larry lars laura lauren laurent lea
    leah leanne lee leila lena leo leon leslie lewis li liam lillian lily lin lina linda lindsay
    lisa liz logan lois lorenzo lorna lotte louis louise luca lucas lucia lucy luis luisa lukas luke
    lydia lynda lynn maddie madison magda maggie mahmoud maja malik mandy manish manuel marc marcel
    marcin marco marcus marek margaret margot maria marie marina mario marion mark markus marta
    martha martin martina mary mason mateo mathieu matt matteo matthew matthias maureen max maya meg
    megan mehmet mei melanie melissa mia michael michal michelle mick miguel mike mila min mina mira
    miriam mo mohamed mohammad mohammed molly monica monika morgan muhammad mustafa nadia nancy
    naomi natalia natalie natasha nathan neha neil nia niamh nicholas nick nico nicola nicolas
    nicole nigel nikhil nikita niklas nils nina noah noor nora ola olaf olga oliver olivia ollie
    omar oscar owen pablo pam pamela paolo pat patricia patrick patrik paul paula pauline pawel
    pedro penny pete peter petra phil philip philipp philippe phoebe pia pierre piotr pooja pradeep
    prakash priya quinn rachel rafael rahul raj rajesh ralph ramesh randy raquel ravi ray rebecca
    reza rhys ricardo rich richard rick riley rita rob robert roberto robin roger rohan rohit roman
    ron ronan rory rosa rose rosie ross roy ruby russell ruth ryan sabine sabrina sachin sally sam
    samantha samir samuel sandeep sandra sanjay santiago sara sarah sasha scott sean seb sebastian
    sebastien sergei sergio shane shannon sharon shaun shawn sheila shreya silvia simon simone sina
    siobhan sneha sofia sonia sophia sophie spencer stacey stacy stefan stella steph stephanie
    stephen steve steven stuart sue suma sunil suresh susan susanne suzanne sven sydney sylvia
    tamara tania tanya tara tariq taylor ted teresa terry tess theo theresa thomas thorsten tiffany
    tim timothy tina tobias toby todd tom tomas tomasz tommy tony tracy travis trevor tristan tyler
    uma ursula uwe valentina valerie vanessa vera veronica vicky victor victoria vijay vikram
    vincent vivek vladimir walter wanda wayne wei wendy wesley will william wolfgang xavier yara
    yasmin yuki yusuf yvonne zac zach zachary zainab zara zoe zofia
    """.split()
)
_SURNAMES = (
    "王李张張刘劉陈陳杨楊黄黃赵趙吴吳周徐孙孫马馬朱胡郭何高林罗羅郑鄭梁谢謝宋唐许許韩韓冯馮邓鄧曹彭曾"
    "肖蕭田董袁潘于蒋蔣蔡余杜叶葉程苏蘇魏吕呂丁任沈姚卢盧姜崔钟鍾谭譚陆陸汪范金石廖贾賈夏韦韋付傅方白"
    "邹鄒孟熊秦邱江尹薛闫段雷侯龙龍史陶黎贺賀顾顧毛郝龚邵万萬钱錢严嚴覃武戴莫孔向汤湯洪赖賴庄莊游温施"
    "김이박최정강조윤장임한오서신권황안송류전홍고문양손배백허유남심노하곽성차주우구민나진지엄채원천방"
)
_EAST_ASIAN = re.compile(rf"[{_SURNAMES}](?:[\u4e00-\u9fff]{{1,2}}|[가-힣]{{2}})")
_JAPANESE_SURNAMES = """
    佐藤 鈴木 高橋 田中 伊藤 渡辺 渡邊 山本 中村 小林 加藤 吉田 山田 佐々木 山口 松本 井上 木村 斎藤
    清水 山崎 池田 橋本 阿部 石川 山下 中島 石井 小川 前田 岡田 長谷川 藤田 後藤 近藤 村上 遠藤 青木
    坂本 斉藤 福田 太田 西村 藤井 岡本 藤原 三浦 中野 中川 原田 松田 竹内 小野 田村 中山 和田 石田
    上田 柴田 酒井 工藤 横山 宮崎 宮本 内田 高木 安藤 谷口 大野 今井 丸山 高田 河野 藤本 小島 森
    """
_JAPANESE = re.compile(rf"(?:{'|'.join(_JAPANESE_SURNAMES.split())}) ?\w{{0,3}}")
# "J. Smith", "Иванов И.И."
_WITH_INITIALS = re.compile(
    r"(?:[^\W\d]\. ?){1,3}[^\W\d]{3}[\w'-]*|[\w'-]{3,} (?:[^\W\d]\. ?){1,2}"
)
_SURNAME_ENDING = re.compile(
    r"\w{2}(?:[оеё]ва?|вич|вна|енко|[чн][ую]к|[сц]к(?:ий|ая)|ov[aá]|[sc]k[iaý]|wicz|czyk|ić|escu|"
    r"nen|sson|sen|oğlu|πουλος|ακης|άκης)\b"
)
_TITLES = ("dr", "dra", "drg", "mr", "mrs", "ms", "prof", "herr", "frau", "mme", "sra")
_LISTED = 0.6  # the evidence of one word that the lexicon has as a name
_NOT_NAMES = vocabulary.DAY_OFF | vocabulary.LEAVE | vocabulary.YES | vocabulary.FEELINGS.keys()


def is_given_name(text: str) -> bool:
    words = bare(text[:60]).split()
    return 0 < len(words) <= 4 and (words[0] in _TITLES or words[0] in _COMMON)


def is_east_asian_name(text: str) -> bool:
    """Whether this is a whole Chinese or Korean name: a common surname and a given name."""
    return _EAST_ASIAN.fullmatch(text) is not None


def is_japanese_name(text: str) -> bool:
    """Whether this is a common Japanese surname, perhaps with a given name or its start."""
    return _JAPANESE.fullmatch(text) is not None


@memoised
def _evidence(text: str) -> float:
    words = bare(text[:80])
    if is_given_name(text) or re.fullmatch(r"\S{1,64}@\S+\.\w+|@\w+", text):
        return 1
    if re.fullmatch(r"v?\d+(?:\.\d+)+|[A-Z]+-\d+", text):  # a release or a ticket
        return -1
    if words.endswith(" et al"):  # a paper
        return -1
    if words in _NOT_NAMES or vocabulary.is_duty(text) or words.count(" ") > 3:
        return -1
    numbered = words[:1].isdigit() and not re.fullmatch(
        r"\d[a-z]{1,3}( [^\W\d]{2,})+", words
    )  # a rank
    if not words or "://" in text or (len(words) == 1 and words.isascii()) or numbered:
        return -0.6
    if all(map(is_east_asian_name, text.split())) or is_japanese_name(text):
        return 0.8
    if _WITH_INITIALS.fullmatch(text) and not text.islower():
        return 0.8
    parts = lexicon.words_of(text)
    names = sum(map(lexicon.is_name_word, parts))
    ordinary = sum(map(lexicon.is_ordinary_word, parts))
    if names > max(1, ordinary):
        return 0.9
    if words.rpartition(" ")[2] in _COMMON:
        return 0.65
    if names > ordinary or (not ordinary and _SURNAME_ENDING.search(text)):
        return _LISTED / 2 if text.islower() else _LISTED
    plain = text.islower() or len(parts) > 1  # whereas "Hope" and "Fiore" are names too
    return -0.2 if plain and ordinary > max(names, len(parts) / 2) else 0


def is_like_a_name(text: str) -> bool:
    """Whether anything shows that this one text is a name. It may well be one without."""
    return _evidence(text) > 0


def name_evidence(texts: Iterable[str]) -> float:
    """From 1 where these are surely people, through 0 where nothing shows, to -1."""
    scores = sorted(_evidence(text) for text in set(texts) if not vocabulary.is_missing(text))
    if scores and 0 < scores[-1] <= _LISTED and sum(score > 0 for score in scores) == 1:
        scores[-1] = 0  # many a word is a name somewhere
    return sum(scores) / len(scores) if scores else 0
