"""What is asked of the second release, and of every later one, through public names alone.

`record.py` keeps the release's answers in `answers.json`. No wording is compared, and neither are
the results that the release got wrong: the bound after a sequential MTBF test, and how its log
counted two checks on one lot.
"""

import csv
import json
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import contextmanager
from html import unescape
from pathlib import Path
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

import qcplan as api
from harness import BEARINGS, DATA, qcplan
from released import probes as first

HERE = Path(__file__).parent
ANSWERS = HERE / "answers.json"
PLANS = DATA / "plans" / "format-2"
LOG = DATA / "logs" / "version-1-switching.db"
METHODS = (*first.METHODS, "qcplan:Plan.plot", "qcplan:Fit.plot")
COMMANDS = (*first.COMMANDS, "lots", "read", "serve")

LIFE = first.LIFE
TABLE = "--aql 1% --lot-size 1200"
CLASSES = "--class critical=0.10% --class major=2.5% --lot-size 1200"
LIMITS = "--kind variables --aql 1% --rql 5%"
HOT = "--law arrhenius --use-stress 55 --test-stress 85 --activation-energy 0.7"
SAVED = {
    "single": "--rql 10% --aql 1% --product 'Мост 6204' --lot 4711 --supplier 'A & B'",
    "single-given": "-n 20 -c 1 --rql 10%",
    "single-life": f"{LIFE} --test-time 500 -c 2",
    "single-success-run": "--life 1000 --reliability 90% --test-time 1000",
    "single-stress": f"{LIFE} --test-time 100 {HOT}",
    "single-factor-range": f"{LIFE} --test-time 100 --acceleration-range 5 20",
    "single-families": "--data bearings.csv --life 50 --test-time 40",
    "double": f"{LIFE} --test-time 800 --good-life 2500 --kind double",
    "group": "--rql 20% -c 1 --kind group --group-size 4",
    "sequential": "--rql 40% --aql 5% --kind sequential",
    "mtbf": "--mtbf 2000 -c 2 -n 10",
    "mtbf-given": "--mtbf 1000 --good-mtbf 3000 --total-time 9300 -c 5 --unit cycles",
    "mtbf-sequential": "--mtbf 1000 --good-mtbf 3000 --kind sequential",
    "variables": f"{LIMITS} --lower-limit 10",
    "variables-two-limits": f"{LIMITS} --lower-limit 9.9 --upper-limit 10.1 --unit mm",
    "variables-sigma": f"{LIMITS} --upper-limit 10 --sigma 0.2",
    "aql": TABLE,
    "aql-tightened": f"{TABLE} --inspection tightened --standard iso2859-1 --level III",
    "aql-reduced": f"{TABLE} --inspection reduced --allow-reduced",
    "aql-double": f"{TABLE} --kind double",
    "aql-zero": f"{TABLE} -c 0",
    "aql-defects": "--aql 150 --lot-size 50 --count defects",
    "aql-every-unit": "--aql 0.010% --lot-size 100",
    "classes": CLASSES,
    "classes-double": "--class major=1% --class minor=4% --lot-size 1200 --kind double",
}
# The results that each saved plan judges, as the keywords of `qcplan.judge`.
_COUNTS = [{"results": [count]} for count in range(9)]
_TIMES = [{"results": [k], "total_time": t} for k in (0, 2, 3, 9) for t in (100, 4000, 30000)]
RESULTS = {
    "sequential": [{"results": [k], "tested": n} for k in (0, 1, 3) for n in (3, 6, 9)],
    "mtbf": _TIMES,
    "variables": [{"mean": m, "sd": s} for m in (9, 9.95, 10, 10.9) for s in (0.02, 0.2, 0.5)],
    "classes": [{"results": {"major": count}} for count in (0, 6)]
    + [{"results": {"critical": a, "major": b}} for a in (0, 1) for b in (5, 6)]
    + [{"results": {"major": a, "minor": b}} for a in (0, 1, 3) for b in (0, 9)],
}
FILES = {
    "units.csv": "serial,result\n"
    + "".join(f"A{n},{'fail' if n < 2 else 'pass'}\n" for n in range(80)),
    "lengths.csv": "serial,length\n" + "".join(f"A{n},{11 + n / 100}\n" for n in range(55)),
    "runs.csv": "hours,failures\n6000,1\n6000,0\n",
}
# The lines on `lots.db` get a copy of the sample log.
LINES = (
    *(f"design {line}" for line in SAVED.values()),
    f"design {TABLE} --product Tightened --supplier Acme --log lots.db",
    f"design {TABLE} --product Reduced --supplier Acme --log lots.db --allow-reduced",
    f"design {TABLE} --product Discontinued --supplier Acme --log lots.db",
    f"design {CLASSES} --product Classes --supplier Acme --log lots.db",
    "design --aql 1.1% --lot-size 1200",
    "judge aql.json --failures 2",
    "judge aql.json --data units.csv",
    "judge aql.json --failures 3 --product Watched --supplier acme --lot 9 --log lots.db",
    "judge aql.json --failures 0 --product Tightened --supplier Acme --lot 1 --log lots.db",
    "judge aql.json --failures 0 --product New --supplier Acme --lot 1 --log new.db",
    "judge aql-double.json --failures 1",
    "judge classes.json --defects critical=0 --defects major=3",
    "judge classes.json --defects major=6 --product Classes --supplier Acme --lot 9 --log lots.db",
    "judge mtbf.json --total-time 4000 --failures 1",
    "judge mtbf.json --data runs.csv",
    "judge mtbf-sequential.json --total-time 9000 --failures 0",
    "judge variables.json --mean 10.9 --sd 0.4",
    "judge variables.json --data lengths.csv --value-column length",
    "judge variables-two-limits.json --mean 10 --sd 0.06",
    "oc aql.json --p 1% --p 5% --csv out.csv",
    "oc classes.json --p 1%",
    "oc mtbf-sequential.json --ratio 1 --ratio 2",
    "oc variables.json --p 1%",
    "report aql.json",
    "lots lots.db --csv out.csv",
    "lots lots.db --product Discontinued --supplier Acme --resume",
    "lots lots.db --product Reduced --supplier Acme --resume",
    "lots missing.db",
    "read bearings.csv --csv out.csv",
    "fit motorettes.csv --dist weibull --law arrhenius --use-stress 130 --stress-column celsius",
)
HEADLINES = (
    *first.HEADLINES,
    *("id", "type", "k", "sample_size", "total_time", "most_failures", "time_left", "mean", "sd"),
    *("q_lower", "q_upper", "out_of_specification", "inspection", "allow_reduced", "ends_reduced"),
    *("passes_tightened", "next_inspection", "submission", "log_number"),
)
# The release called the second check on a lot a resubmission, and left it out of the switching.
MISCOUNTED = "Two checks"
ROW = "number judged_at product supplier lot plan_id tested failures verdict reason"

AQL_ANSWERS = "start=aql&aql=1.0&lot_size=1200&level=&inspection=normal"
# These are bookmarks: the answers of a design are in its address.
DESIGNS = (
    AQL_ANSWERS,
    f"{AQL_ANSWERS}&more-kind=double&more-product=Bolt",
    "start=aql&aql=major+1,+minor+4&lot_size=1200&level=II&inspection=tightened",
    "start=share&rql=5%25&aql=1%25&confidence=",
    "start=mtbf&mtbf=1000+hours&good_mtbf=3000&confidence=&positions=",
    "start=limits&lower_limit=10&upper_limit=&rql=5%25&aql=1%25&sigma=&confidence=",
    "start=plan&n=20&test_time=&c=1&rql=10%25&confidence=",
    "start=life&life=B10+1000+hours&stress=no&confidence=&positions=&test_time=3+weeks"
    "&data=&failing=wear",
    # A browser sends the text of a choice, so that is what its own bookmarks hold.
    "start=An+AQL+and+a+lot+size.&aql=1.0&lot_size=1200&level=II&inspection=Tightened.",
    "start=An+MTBF.&mtbf=1000+hours&good_mtbf=&confidence=90%25&positions=",
    "start=Limits+on+a+measurement.&lower_limit=10&upper_limit=&rql=5%25&aql=1%25&sigma="
    "&confidence=90%25",
)


def outcome(line):
    """Run a line in the current folder, which must be empty, and give what a program would read."""
    shutil.copy(LOG, "lots.db")
    for name, text in FILES.items():
        Path(name).write_text(text, "utf-8")
    files = {path.name: path for path in (BEARINGS, DATA / "motorettes.csv", *PLANS.iterdir())}
    ran = qcplan("", *(files.get(word, word) for word in shlex.split(line)), "--json")
    document = json.loads(ran.out) if ran.code in (0, 3, 4) else {}
    headings = []
    if Path("out.csv").exists():
        headings = next(csv.reader(Path("out.csv").read_text("utf-8-sig").splitlines()))
    return {
        "code": ran.code,
        "fields": " ".join(sorted(first.fields(document))),
        "values": {name: document[name] for name in HEADLINES if name in document},
        "headings": headings,
    }


def _verdict(plan, keywords):
    try:
        return api.judge(plan, **keywords).verdict
    except api.InputError:
        return "refused"


def behaviour(name, plan):
    """Give the rule, the risks, points of the OC curve and verdicts of the saved plan `name`."""
    by_ratio = plan.distribution or name.startswith("mtbf")
    oc = plan.oc(ratio=[0.8, 1, 2]) if by_ratio else plan.oc(p=[0.01, 0.05, 0.3])
    risks = [risk for risk in (plan.consumer, plan.producer) if risk]
    results = RESULTS.get(name.partition("-")[0], _COUNTS)
    return {
        "id": plan.id,
        "rule": [plan.kind, plan.n, plan.c, plan.groups, plan.test_time, plan.version],
        "stages": [x for stage in plan.stages for x in (stage.n, stage.accept, stage.reject)],
        "risks": [x for risk in risks for x in (risk.p, risk.risk, risk.limit, risk.asn)],
        "oc": [x for at in oc.points for x in (at.p, at.pa, at.asn, at.scheme_pa)],
        "labels": [plan.labels.product, plan.labels.lot, plan.labels.supplier],
        "verdicts": " ".join(_verdict(plan, keywords) for keywords in results),
    }


def attributes(plan, saved):
    """List the fields of a plan's file, and of its requirement, that are attributes too."""
    own = [name for name in saved if hasattr(plan, name) and name != "curve"]
    inner = [
        f"{part}.{name}"
        for part in ("requirement", "standard")
        for name in saved.get(part) or ()
        if hasattr(getattr(plan, part, None), name)
    ]
    return " ".join(own + inner)


def log_contents(path):
    """Give every row of a log, and the inspection that each series is due."""
    log = api.read_log(path)
    return {
        "rows": [
            [getattr(row, name) for name in (*ROW.split(), "results_file", "results_sha256")]
            for row in log.lots
        ],
        "submissions": [row.submission for row in log.lots if row.product != MISCOUNTED],
        "resumptions": [[r.after, r.resumed_at, r.product, r.supplier] for r in log.resumptions],
        "due": {
            due.product: due.inspection
            for due in api.inspections_due(log)
            if due.product != MISCOUNTED
        },
    }


class Browser:
    def __init__(self, home):
        self._home, self._opener = home, build_opener(ProxyHandler({}), HTTPCookieProcessor())

    def open(self, address, **form):
        """Follow any redirects, and give the status, the media type, the address and the body."""
        data = urlencode(form).encode() if form else None
        try:
            response = self._opener.open(self._home + address, data, timeout=300)
        except HTTPError as error:
            response = error
        with response:
            reached = response.url.removeprefix(self._home)
            return response.status, response.headers.get_content_type(), reached, response.read()

    def plan_token(self, address):
        page = unescape(self.open(address)[3].decode())
        return re.search(r"/plans/(\w+)/plan\.json", page)[1]

    def plan_id(self, address):
        return json.loads(self.open(f"/plans/{self.plan_token(address)}/plan.json")[3])["id"]


@contextmanager
def served(folder):
    """Start the page on this machine, with a copy of the sample log."""
    log = shutil.copy(LOG, Path(folder) / "lots.db")
    command = [sys.executable, "-m", "qcplan", "serve", "--port", "0", "--log", str(log)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=folder) as server:
        try:
            yield Browser(server.stdout.readline().strip().rstrip("/"))
        finally:
            server.terminate()


def pages(browser):
    """Give the status and the media type at each address."""
    token = browser.plan_token(f"/design?{AQL_ANSWERS}")
    staged = browser.plan_token(f"/design?{DESIGNS[3]}&more-kind=sequential")
    form = browser.open(f"/judge/{token}")[2]
    labels = {"product": "Bolt", "supplier": "Acme", "lot": "7"}
    verdict = browser.open(form, failures="2", **labels)[2]
    key = re.fullmatch(r"/verdicts/(\w+)", verdict)[1]
    addresses = (
        *("/", "/design", "/judge", "/lots", "/lots?product=Resumed&supplier=Acme"),
        *("/lots/next?product=Tightened&supplier=Acme", "/lots/log.pdf?product=Watched&way=page"),
        *("/plans/{token}", "/plans/{token}/oc.png", "/plans/{staged}/rule.png"),
        *("/plans/{token}/plan.json", "/plans/{token}/plan.pdf?way=page&paper=letter"),
        *("/judge/{token}?product=Bolt", "/verdicts/{key}"),
        *("/verdicts/{key}/certificate.pdf?way=page", "/static/page.css"),
    )
    names = {"token": token, "staged": staged, "key": key}
    return {each: " ".join(map(str, browser.open(each.format(**names))[:2])) for each in addresses}
