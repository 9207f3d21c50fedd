"""`lotsize solve`: reads a file, plans its items, and prints and writes the result."""

import dataclasses
import difflib
import logging
import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

from tqdm import tqdm

from lotsize.cli import printing
from lotsize.cli.arguments import TERMS_PREFIX
from lotsize.errors import AmbiguousInputError, InfeasibleError, InputError, LimitError, UnsupportedError
from lotsize.files.reading import OPTIONS, TERMS_OPTIONS, add_terms, read_demand
from lotsize.files.writing import spreadsheets, tables
from lotsize.model import validation
from lotsize.model.fields import FIELDS, flag_name
from lotsize.runtime.limits import limit
from lotsize.scenarios import saving
from lotsize.scenarios.portfolio import Portfolio, plan_portfolio
from lotsize.scenarios.scenario import Scenario
from lotsize.stated.items import Demand
from lotsize.stated.settings import parse_setting


def run(arguments: Namespace) -> int:
    logging.basicConfig(format="%(message)s")
    logging.getLogger("lotsize").setLevel(logging.INFO)
    _check_outputs(arguments)
    flags = {name: value for name in FIELDS if (value := getattr(arguments, name)) is not None}
    settings = {name: parse_setting(name, str(value)) for name, value in flags.items()}
    scenario = _load(arguments)
    notices = list(scenario.demand.notices)
    scenario = _with_flags(
        _with_item(scenario, arguments.item), settings, arguments.min_order_periods, notices
    )
    for notice in notices:
        print(f"Note: {notice}", file=sys.stderr)

    single = len(scenario.demand.items) == 1
    if not single and arguments.output and arguments.output.suffix.lower() == ".html":
        raise InputError("A report covers one item. Choose it with --item.")
    portfolio = _plan(scenario, arguments.method)
    failures = {code: result for code, result in portfolio.results.items() if isinstance(result, Exception)}
    if not portfolio.planned:
        errors = list(failures.values())
        if not any(
            isinstance(error, InfeasibleError | LimitError | UnsupportedError) for error in errors
        ) or (single and isinstance(errors[0], InputError)):
            raise errors[0]
    for code, error in failures.items():
        print(f"No plan for {code}: {error}", file=sys.stderr)

    files = _outputs(arguments.output, scenario, portfolio) if arguments.output and portfolio.planned else {}
    if arguments.save_scenario:
        files[arguments.save_scenario] = saving.to_json(scenario)
    spreadsheets.write_files(files)
    for path in files:
        print(f"Wrote {path}", file=sys.stderr)
    if arguments.json:
        print(printing.as_json(scenario, portfolio, notices))
    elif portfolio.planned:
        print(printing.as_text(portfolio))
    return 1 if failures else 0


def _summary_path(output: Path) -> Path:
    return output.with_name(f"{output.stem}-summary{output.suffix}")


def _check_outputs(arguments: Namespace) -> None:
    """Refuse at once what could only fail, or destroy an input, after all the work."""
    output: Path | None = arguments.output
    if output and output.suffix.lower() not in (".csv", ".xlsx", ".html"):
        raise InputError(f"-o takes a .csv, .xlsx or .html file, not {str(output)!r}.")
    if arguments.save_scenario and arguments.save_scenario.suffix.lower() != ".json":
        raise InputError(f"--save-scenario takes a .json file, not {str(arguments.save_scenario)!r}.")
    inputs = [Path(name).resolve() for name in (arguments.file, arguments.terms) if name]
    for path in filter(None, (output, output and _summary_path(output), arguments.save_scenario)):
        if not path.parent.is_dir():
            raise InputError(f"Cannot write {path}: there is no folder {path.parent}.")
        if path.resolve() in inputs and path != arguments.save_scenario:
            raise InputError(f"Writing {path} would replace an input file. Choose another name.")


def _load(arguments: Namespace) -> Scenario:
    options = {name: value for name in OPTIONS if (value := getattr(arguments, name)) is not None}
    if arguments.file.lower().endswith(".json"):
        if options:
            raise InputError(
                f"{flag_name(min(options))} does not apply to a scenario, which is already read."
            )
        try:
            with open(arguments.file, "rb") as stream:
                scenario = saving.from_json(stream.read(limit("upload_mb") * 2**20 + 1))
        except OSError as error:
            raise InputError(f"Cannot read {arguments.file}: {error.strerror}.") from None
    else:
        source = sys.stdin.buffer if arguments.file == "-" else arguments.file
        scenario = Scenario(read_demand(source, **options), Path(arguments.file).name)
    if arguments.terms:
        demand = _with_terms(scenario.demand, arguments.terms, arguments.terms_option or [])
        scenario = scenario.replace(demand=demand, sample=None)
    return scenario


def _with_terms(demand: Demand, path: str, assignments: list[str]) -> Demand:
    options: dict[str, Any] = {}
    for assignment in assignments:
        name, _, value = assignment.partition("=")
        if (name := name.replace("-", "_")) not in TERMS_OPTIONS:
            raise InputError(f"--terms-option takes one of {', '.join(TERMS_OPTIONS)}, not {name!r}.")
        options[name] = value.split(",") if OPTIONS[name].kind == "columns" else value
    try:
        return add_terms(demand, path, **options)
    except AmbiguousInputError as error:
        raise AmbiguousInputError(str(error), TERMS_PREFIX + error.option, error.choices) from None


def _with_item(scenario: Scenario, code: str | None) -> Scenario:
    if code is None:
        return scenario
    items = {item.code: item for item in scenario.demand.items}
    if code not in items:
        near = difflib.get_close_matches(code, list(items)[:5000], 3) or list(items)[:3]
        raise InputError(
            f"There is no item {code!r}. The file has {', '.join(map(repr, near))}, for example."
        )
    demand = dataclasses.replace(scenario.demand, items=(items[code],))
    return scenario.replace(demand=demand, item=code, sample=None)


def _with_flags(
    scenario: Scenario, settings: dict[str, Any], periods: float | None, notices: list[str]
) -> Scenario:
    flags = {name: flag_name(name) for name in settings}
    if periods is not None:
        if "min_order" in settings:
            raise InputError("Give --min-order or --min-order-periods, not both.")
        flags["min_order"] = "--min-order-periods"
        scenario = scenario.replace(
            min_order_periods=validation.number("min_order_periods", periods),
            overridden=scenario.overridden | {"min_order"},
        )
    items = scenario.demand.items
    for name, flag in flags.items():
        if any(name in item.terms for item in items):
            notices.append(f"{flag} is used instead of the file's {name}.")
    # A list by period belongs to the items, as a column of the file would.
    if lists := {name: tuple(value) for name, value in settings.items() if isinstance(value, list)}:
        for item in items:
            for name, value in lists.items():
                validation.term(FIELDS[name], value, len(item.demand))
        items = tuple(dataclasses.replace(item, stated={**item.stated, **lists}) for item in items)
        demand = dataclasses.replace(scenario.demand, items=items)
        scenario = scenario.replace(demand=demand, sample=None, overridden=scenario.overridden - lists.keys())
    return scenario.overriding(**{name: value for name, value in settings.items() if name not in lists})


def _plan(scenario: Scenario, method: str) -> Portfolio:
    total = len(scenario.demand.items)
    # A log gets a line now and then; a terminal gets a live bar.
    pace = 0.1 if sys.stderr.isatty() else 5
    with tqdm(total=total, desc="Planning", unit=" items", disable=total == 1, mininterval=pace) as bar:
        return plan_portfolio(scenario, lambda done, _: bar.update(done - bar.n), method)


def _outputs(path: Path, scenario: Scenario, portfolio: Portfolio) -> dict[Path, bytes]:
    kind = path.suffix.lower()
    if len(portfolio.results) > 1:
        if kind == ".xlsx":
            return {path: spreadsheets.portfolio_workbook(portfolio)}
        orders, summary = spreadsheets.portfolio_orders(portfolio), portfolio.summary()
        return {path: spreadsheets.csv_bytes(orders), _summary_path(path): spreadsheets.csv_bytes(summary)}
    [(code, comparison)] = portfolio.planned.items()
    if kind == ".html":
        from lotsize.views.report import report

        return {path: report(scenario.name, code, comparison)}
    if kind == ".xlsx":
        return {path: spreadsheets.plan_workbook(code, comparison)}
    return {path: spreadsheets.csv_bytes(tables.plan_table(code, comparison.plan))}
