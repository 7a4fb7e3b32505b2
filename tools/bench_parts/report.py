"""The rows as a Markdown table, and as a plot."""
import math
import statistics
import subprocess
from pathlib import Path

from .figures import Row


def _number(value: float) -> str:
    """To three figures."""
    places = max(2 - math.floor(math.log10(value)), 0) if value > 0 else 0
    return f"{value:,.{min(places, 3)}f}"


def quartiles(values: list[float]) -> list[float]:
    return statistics.quantiles(values, method="inclusive") if len(values) > 1 else values * 3


def _figure(values: list[float], unit: str) -> str:
    low, middle, high = map(_number, quartiles(values))
    return " ".join(filter(None, (middle, unit, f"({low}–{high})")))


def table(rows: list[Row], judged: bool = True) -> str:
    cells = [["Job", "iwfd: median (quartiles)", "Beside", "Its figure", "Ratio", "Target", "Met"]]
    for row in rows:
        target = (f"{row.most_ratio:g} times" if row.most_ratio is not None
                  else f"{row.most:,g} {row.unit}".strip() if row.most is not None else "")
        peer = [_figure(row.theirs, row.unit), f"{row.ratio:.2f}"] if row.theirs else ["", ""]
        ours = (f"{_number(row.figure)} {row.unit}".strip() + " at worst" if row.always
                else _figure(row.ours, row.unit))
        verdict = "" if not (judged and target) else "no" if row.missed else "yes"
        cells.append([row.name, ours, row.peer, *peer, target, verdict])
    widths = [max(map(len, column)) for column in zip(*cells)]
    cells.insert(1, ["-" * width for width in widths])
    return "\n".join(f"| {' | '.join(map(str.ljust, line, widths))} |" for line in cells)


def plot(rows: list[Row], path: Path) -> None:
    """Each figure as a share of its target, with the middle half of the rounds."""
    drawn = [(row, row.limit) for row in rows if row.limit]
    lines = []
    for at, (row, limit) in enumerate(drawn):
        low, middle, high = (value / limit for value in quartiles(row.ours))
        if row.always:
            middle = high = row.figure / limit
        beside = f": {row.ratio:.2f} × {row.peer}" if row.most_ratio else ""
        colour = 0xC2410C if row.missed else 0x2B6CB0
        lines.append(f'{-at} {middle} {low} {high} {colour} "{row.name}{beside}"')
    data = "\n".join(lines)
    name = str(path).replace("'", "''")
    subprocess.run(["gnuplot"], check=True, stdout=subprocess.DEVNULL, encoding="utf-8", input=f"""
$rows << END
{data}
END
set encoding utf8
set terminal pngcairo size 1200,{110 + 28 * len(drawn)} font "sans,10" noenhanced
set output '{name}'
set xlabel "Share of the target: left of the line meets it"
set xrange [0:1.1<*]
set yrange [{0.3 - len(drawn)}:0.7]
set border 1
set tics nomirror scale 0
set grid xtics linecolor "gray80"
set arrow from 1, graph 0 to 1, graph 1 nohead front linewidth 2
plot $rows using 2:1:(0):2:($1-0.3):($1+0.3):5:ytic(6) with boxxyerror fill solid noborder \
linecolor rgb variable notitle, $rows using 2:1:3:4 with xerrorbars pointtype 0 \
linecolor "black" notitle
""")
