"""An invented building, solved here with NumPy alone, and written as ETABS would export it.

The floors are rigid, and move in x and y and turn. Nothing is taken from the product.
"""

import csv
from dataclasses import dataclass

import numpy as np

G = 9.80665
IE = {"II": 1.0, "III": 1.25, "IV": 1.5}
PLAN = (30.0, 24.0)
SIZES = {"kN": 1, "kgf": G / 1e3, "tonf": G, "N": 1e-3, "m": 1, "cm": 0.01, "mm": 1e-3}


@dataclass
class Model:
    """`factor` is on the spectrum case, beyond g·Ie/R. `bending` is the share of a wall's shape."""

    count: int = 6
    period: float = 0.8
    sds: float = 0.8
    sd1: float = 0.3
    risk: str = "II"
    r: float = 8
    factor: float = 1
    y_stiffer: float = 1.2
    offset: float = 0.01  # of the centre of rigidity, as a share of the plan
    arm: float = 0.47  # of the frames, likewise
    turned: float = 0  # the angle of the frames to the axes
    bending: float = 0
    soft: float = 1
    basements: int = 0
    mass_share: float = 1  # of the dead load that is in the mass source
    stair_roof: bool = False
    modes: int = 1000
    eccentricities: tuple = ()  # of the static cases

    def __post_init__(self):
        below, n = self.basements, self.basements + self.count + self.stair_roof
        self.names = [f"P{below - i}" if i < below else f"LT{i - below + 2}" for i in range(n)]
        self.h = np.full(n, 3.6)
        self.z = self.h.cumsum() - 3.6 * below
        self.dead = np.where(np.arange(n) < below, 11000.0, 6000.0)
        self.dead[below + self.count - 1] = 4500
        k = np.linspace(1, 0.6, n) * np.where(np.arange(n) < below, 40, 1)
        k[below] *= self.soft
        if self.stair_roof:
            self.dead[-1], k[-1] = 300, 0.08
        self.m = self.dead * self.mass_share / G
        self.to_drifts = np.eye(n) - np.eye(n, k=-1)
        sway = np.linalg.inv(self.to_drifts.T @ np.diag(k) @ self.to_drifts)
        z = np.maximum(self.z, 0)
        low, high = np.minimum.outer(z, z), np.maximum.outer(z, z)
        wall = low**2 * (3 * high - low)
        flexibility = (1 - self.bending) * sway / sway.max() + self.bending * wall / wall.max()
        longest = 2 * np.pi * np.sqrt(np.linalg.eigvals(flexibility * self.m).real.max())
        frame = np.linalg.inv(flexibility) * (longest / self.period) ** 2
        c, s, plan = np.cos(self.turned), np.sin(self.turned), np.zeros((3, 3))
        for side in (-self.arm, self.arm):
            x = np.array([c, s, -(side + self.offset) * PLAN[1]])
            y = np.array([-s, c, (side + self.offset) * PLAN[0]])
            plan += (np.outer(x, x) + self.y_stiffer * np.outer(y, y)) / 2
        self.stiffness = np.kron(plan, frame)
        self.mass = np.kron([1, 1, np.square(PLAN).sum() / 12], self.m)
        squares, shapes = np.linalg.eigh(self.stiffness / np.sqrt(np.outer(self.mass, self.mass)))
        self.omega = np.sqrt(squares)[: self.modes]
        self.shapes = (shapes / np.sqrt(self.mass)[:, None])[:, : self.modes]
        self.gamma = [self.m @ self.shapes[a * n : (a + 1) * n] for a in (0, 1)]

    def sa(self, t):
        rising = self.sds * (0.4 + 0.6 * t / (0.2 * self.sd1 / self.sds))
        return np.minimum(np.minimum(rising, self.sds), self.sd1 / t)

    def response(self, axis, moved, peak):
        """Shear, displacement, and the two ends' displacements and drifts, in kN and m."""
        n = len(self.h)
        own, turn = moved[axis * n : (axis + 1) * n], moved[2 * n :]
        shear = (self.stiffness @ moved)[axis * n : (axis + 1) * n][::-1].cumsum(0)[::-1]
        ends = [own + side * PLAN[1 - axis] * turn for side in (-0.5, 0.5)]
        drifts = np.array([peak(self.to_drifts @ end) for end in ends])
        return peak(shear), peak(own), np.array([peak(end) for end in ends]), drifts

    def spectrum_case(self, axis):
        w = self.omega
        q = self.gamma[axis] * self.sa(2 * np.pi / w) * G * IE[self.risk] / self.r / w**2
        b = np.minimum.outer(w, w) / np.maximum.outer(w, w)
        rho = 0.02 * (1 + b) * b**1.5 / ((1 - b * b) ** 2 + 0.01 * b * (1 + b) ** 2)
        moved = self.shapes * q * self.factor
        return self.response(axis, moved, lambda v: np.sqrt(((v @ rho) * v).sum(1)))

    def static_case(self, axis, eccentricity):
        """At the plateau's Cs, which is never too small here."""
        n, k = len(self.h), np.clip(0.75 + self.period / 2, 1, 2)
        shape = self.m * np.maximum(self.z, 0) ** k
        forces = shape / shape.sum() * self.m.sum() * G * self.sds * IE[self.risk] / self.r
        loads = np.kron([axis == 0, axis == 1, eccentricity * PLAN[1 - axis]], forces)
        moved = np.linalg.solve(self.stiffness, loads * self.factor).reshape(3 * n, 1)
        return self.response(axis, moved, lambda v: abs(v[:, 0]))

    def export(self, era="22", force="kN", length="m", movement="mm"):
        """By title, the rows of each table. The eras are "22", "2016" and "api"."""
        is_old, tables = era == "2016", {}
        mass = "kg" if (force, era) == ("kN", "22") else f"{force}-s²/{length}"
        units = {"F": force, "L": length, "D": movement, "M": mass, "T": "sec", "": ""}
        sizes = {kind: SIZES.get(unit, 1) for kind, unit in units.items()}
        sizes["M"] = 1e-3 if mass == "kg" else sizes["F"] / sizes["L"]

        def add(title, headings, *cells):
            case = "Load Case/Combo" if is_old else "Output Case,Case Type,Step Type"
            columns = [h.partition(":") for h in headings.replace("*", case).split(",")]
            top = [[name.replace(" ", "") if era == "api" else name for name, _, _ in columns]]
            if era != "api":
                top = [[f"TABLE:  {title}"], *top, [units[kind] for _, _, kind in columns]]
            pairs = zip(cells, columns, strict=True)
            row = [c if isinstance(c, str) else float(f"{c / sizes[h[2]]:.6g}") for c, h in pairs]
            tables.setdefault(title, top).append(row)

        def case(name, kind):
            step = "Max" if kind == "LinRespSpec" else ""
            return [f"{name} {step}".strip()] if is_old else [name, kind, step]

        down = list(enumerate(self.names))[::-1]
        for i, name in down:
            if is_old:
                add("Story Data", "Name,Height:L,Elevation:L", name, self.h[i], self.z[i])
            else:
                add("Story Definitions", "Tower,Name,Height:L", "T1", name, self.h[i])
            add("Mass Summary by Story", "Story,UX:M,UY:M", name, self.m[i], self.m[i])
        add("Mass Summary by Story", "Story,UX:M,UY:M", "Base", 90, 90)
        if is_old:
            add("Story Data", "Name,Height:L,Elevation:L", "Base", 0, self.z[0] - self.h[0])
        for i, w in enumerate(self.omega):
            shares = [round(gamma[i] ** 2 / self.m.sum(), 4) for gamma in self.gamma]
            row = ("Modal", i + 1, round(2 * np.pi / w, 3), *shares)
            add("Modal Participating Mass Ratios", "Case,Mode,Period:T,UX,UY", *row)
        forces = ("Story Forces", "Story,*,Location,P:F,VX:F,VY:F")
        reactions = ("Base Reactions", "*,FX:F,FY:F,FZ:F")
        patterns = "Load Patterns" if is_old else "Load Pattern Definitions"
        for load, kind, share in (
            ("BS", "Dead", 0.7),
            ("FIN", "Super Dead", 0.3),
            ("Q", "Live", 0.25),
        ):
            add(patterns, "Name,Type,Self Weight Multiplier", load, kind, 0)
            named, foot = case(load, "LinStatic"), 90 * G * (kind == "Dead")
            add(*reactions, *named, 0, 0, share * self.dead.sum() + foot)
            for i, name in down:
                add(*forces, name, *named, "Bottom", share * self.dead[i:].sum(), 0, 0)
        over = "Story Max/Avg" if is_old else "Story Max Over Avg"
        for axis, letter in enumerate("XY"):
            cases = [(case(f"RS{letter}", "LinRespSpec"), self.spectrum_case(axis))]
            for e in self.eccentricities:
                cases.append(
                    (case(f"EQ{letter}{e * 100:+.0f}", "LinStatic"), self.static_case(axis, e))
                )
            for named, (shear, centre, ends, drifts) in cases:
                unit, item = np.eye(2)[axis], f"Max Drift {letter}" if is_old else letter
                add(*reactions, *named, *shear[0] * unit, 0)
                for i, name in down:
                    own, z, drift, end = (name, *named), self.z[i], drifts[:, i], ends[:, i]
                    add(*forces, *own, "Bottom", 0, *shear[i] * unit)
                    title = "Diaphragm Center Of Mass Displacements"
                    add(title, "Story,*,Diaphragm,UX:D,UY:D,Z:L", *own, "D1", *centre[i] * unit, z)
                    headings = f"Story,*,{'Item' if is_old else 'Direction'},Drift,Z:L"
                    add("Story Drifts", headings, *own, item, drift.max() / self.h[i], z)
                    headings = "Story,*,Direction,Max Drift:D,Avg Drift:D"
                    add(f"{over} Drifts", headings, *own, letter, drift.max(), drift.mean())
                    headings = "Story,*,Direction,Maximum:D,Average:D"
                    add(f"{over} Displacements", headings, *own, letter, end.max(), end.mean())
        return tables


def write(path, tables, delimiter=","):
    """A workbook, one text file, or a folder of CSV files, by the suffix of `path`."""
    if path.suffix == ".xlsx":
        import xlsxwriter

        with xlsxwriter.Workbook(path) as book:
            for title, rows in tables.items():
                sheet = book.add_worksheet(title.replace("/", " ")[:31])
                for number, row in enumerate(rows):
                    sheet.write_row(number, 0, row)
        return path
    if not path.suffix:
        path.mkdir()
    for title, rows in tables.items():
        if delimiter == ";":
            rows = [[str(cell).replace(".", ",") for cell in row] for row in rows]
        with (path if path.suffix else path / f"{title}.csv").open("a", encoding="utf-8") as file:
            csv.writer(file, delimiter=delimiter).writerows(rows)
    return path
