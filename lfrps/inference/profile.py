"""The plain fitter: a profile likelihood over the whole range of one parameter.

That parameter is theta if it is free, or else the last free shape. At each value on its grid,
Newton's method finds the best values of the others. A local maximum of the likelihood is then a
peak of this one curve, and a likelihood with no finite maximum rises to one of its ends.
"""

from dataclasses import replace

import numpy as np

from ..numerics import Array
from . import newton
from .surface import Surface

HEIGHT, CONVERGED = -2, -1  # the columns of a line that follow its point
HOPELESS = 50.0  # a line this far below the highest is not climbed to its top


class ProfileLikelihood:
    """A table of `lines`, sorted by the profiled parameter: a point and its log-likelihood."""

    def __init__(self, surface: Surface) -> None:
        model = surface.model
        self.surface, self.data, self.model = surface, surface.data, model
        shapes = [i for i in model.index if model.parameters[i].time_power == 0]
        self.profiled = shapes[-1] if shapes else -1  # with none, the table has a single line
        self.others = [i for i in model.index if i != self.profiled]
        self.parameter = model.parameters[self.profiled]
        self.grid = self.parameter.axis.grid if shapes else None
        lines = self._scan()
        self.lines = lines[lines[:, HEIGHT] > -np.inf]

    @property
    def values(self) -> Array:
        """The profiled parameter on each line."""
        return self.lines[:, :HEIGHT][:, self.profiled]

    def _as_lines(self, found: newton.Result) -> Array:
        return np.column_stack([self.surface.point(found.x), found.value, found.converged])

    def _best_of(self, starts: Array, owners: Array, give_up: float = np.inf) -> newton.Result:
        """Climb from every start, and keep the highest result of each owner."""
        found = self.surface.climb(self.others, starts, give_up)
        order = np.lexsort((-found.value, owners))
        best = order[np.unique(owners[order], return_index=True)[1]]
        return newton.Result(*(column[best] for column in found))

    def _moved(self, coordinates: Array, t: Array) -> list[Array]:
        """Starts at the places t on the profiled axis, from results elsewhere: one or two each."""
        moved = coordinates.copy()
        moved[:, self.profiled] = t
        if not (self.data.delayed and self.parameter.name == "theta"):
            return [moved]
        # Failures before the entry ages cost nothing, so the baseline may rather stay as it was.
        points = self.surface.point(coordinates)
        points[:, -1] = self.parameter.axis.theta(t)
        return [moved, self.surface.coordinates(points)]

    def _first_guesses(self) -> Array:
        """The baseline's own starts, with the fixed shapes in their places and theta neutral."""
        model, parameters = self.model, self.model.parameters
        own = model.baseline.starts([parameters[i].name for i in self.others])
        guesses = np.zeros((len(own), len(parameters)))
        guesses[:, : len(model.baseline.parameters)] = own
        for i, (parameter, value) in enumerate(zip(parameters, model.held, strict=True)):
            if value is not None and parameter.time_power == 0:
                guesses[:, i] = parameter.axis.t(np.array(value))
        return guesses

    def _scan(self) -> Array:
        """A line at each point of the grid. Three or more first guesses take turns along it."""
        guesses = self._first_guesses()
        if self.grid is None:  # with no neighbours to learn from, try other sizes too
            size = len(self.model.baseline.parameters)
            level = self.surface.level(self.model.held[-1])
            factors = np.repeat([1, 1e-2, 1e-10, 1e-60, 10, 1 / level], len(guesses))
            guesses = np.tile(guesses, (6, 1))
            guesses.T[:size] = self.model.baseline.rescale(guesses.T[:size], factors)
            return self._as_lines(self._best_of(guesses, np.zeros(len(guesses)), 1e-3))
        place, guess = np.indices((len(self.grid), len(guesses)))
        turn = ((place + guess) % 3 == 0) | (len(guesses) < 3)
        starts = self._moved(guesses[guess[turn]], self.grid[place[turn]])
        found = self._best_of(np.vstack(starts), np.tile(place[turn], len(starts)), HOPELESS)
        self._share_between_neighbours(found, self.grid)
        return self._as_lines(found)

    def _share_between_neighbours(self, found: newton.Result, grid: Array) -> None:
        """Carry each local maximum along the grid, for as long as it is higher than those found."""
        heights, changed = found.value, np.flatnonzero(found.value > -np.inf)
        while len(changed):
            source, target = np.tile(changed, 2), np.r_[changed - 1, changed + 1]
            inside = (target >= 0) & (target < len(grid))
            moved = self._moved(found.x[source[inside]], grid[target[inside]])
            source, target = np.tile([source[inside], target[inside]], len(moved))
            starts = np.vstack(moved)
            first = self.surface.loglik(self.surface.point(starts))
            worth = first > np.maximum(
                heights[target] + self.data.noise, heights.max() - HOPELESS - self.data.size
            )
            # The lines beside the highest are always finished, since the peak may lie beyond them.
            worth |= (source == heights.argmax()) & ~found.converged[target]
            if not worth.any():
                break
            climbed, places = self._best_of(starts[worth], target[worth]), np.unique(target[worth])
            higher = climbed.value > heights[places] + self.data.noise
            changed = places[higher]
            for column, new in zip(found, climbed, strict=True):
                column[changed] = new[higher]

    def at(self, values: Array) -> Array:
        """The lines at any values of the profiled parameter, climbed from both neighbours."""
        above = np.searchsorted(self.values, values)
        near = np.r_[above - 1, above].clip(0, len(self.lines) - 1)
        guides = self.surface.coordinates(self.lines[near, :HEIGHT])
        starts = self._moved(guides, np.tile(self.parameter.axis.t(values), 2))
        owners = np.tile(np.arange(len(values)), 2 * len(starts))
        return self._as_lines(self._best_of(np.vstack(starts), owners))

    def _resolution(self, t: Array) -> Array:
        """A step along the axis that spans many floats. It matters only next to theta = ±1."""
        value = self.parameter.axis.theta(t)
        return 100 * np.abs(self.parameter.axis.t(np.nextafter(value, 0)) - t)

    def _slopes(self, lines: Array) -> Array:
        """Of the profile along its axis. At their best values, the others add nothing to it."""
        at = self.surface.coordinates(lines[:, :HEIGHT])
        t, f = at[:, [self.profiled]], self.surface.along([self.profiled], at)
        step = np.clip(self._resolution(t), 1e-5 * np.minimum(np.abs(t) + 1e-2, 1), 1)
        ends = np.clip([t - step, t + step], *self.surface.bounds[:, self.profiled])
        before, after = f(ends, np.arange(len(lines))) * self.data.size
        return (after - before) / (ends[1] - ends[0])[:, 0]

    @np.errstate(all="ignore")
    def refine(self, depth: float) -> None:
        """Add a line at every peak that could come within `depth` of the highest."""
        if len(self.lines) < 2:
            return
        axis, slopes = self.parameter.axis, self._slopes(self.lines)
        for rounds_left in range(5, 0, -1):
            t, height = axis.t(self.values), self.lines[:, HEIGHT]
            # What each step of the grid would rise by at its left slope, and at its right slope.
            rise, known = np.diff(height), self.lines[:, CONVERGED] > 0
            left = np.where(known[:-1], slopes[:-1] * np.diff(t), rise)
            right = np.where(known[1:], slopes[1:] * np.diff(t), rise)
            room, higher = np.fmax(abs(left), abs(right)), np.maximum(height[:-1], height[1:])
            matters = (room > self.data.noise) & (higher + room > height.max() - depth)
            # Slopes of one sign that overshoot the true rise threefold may hide a peak and a dip.
            overshoot = np.sign(left + right) * (left + right - 3 * rise)
            hidden = matters & (left * right >= 0) & (overshoot > 1e-5) & (rounds_left > 1)
            hidden &= higher > height.max() - HOPELESS
            turns = np.flatnonzero(matters & (left > 0) & (right < 0))
            if len(turns):
                peaks = self._peaks_after(turns, (left / (left - right))[turns])
                slopes = self._insert(peaks, np.r_[slopes, np.zeros(len(peaks))])
            if hidden.any():
                middles = self.at(axis.theta((t[:-1] + t[1:]) / 2)[hidden])
                slopes = self._insert(middles, np.r_[slopes, self._slopes(middles)])
            if not (len(turns) or hidden.any()):
                break

    def _insert(self, new: Array, slopes: Array) -> Array:
        """Add lines to the table, and sort the slopes of old and new lines along with it."""
        self.lines = np.vstack([self.lines, new])
        order = np.unique(self.values, return_index=True)[1]
        order = order[self.lines[order, HEIGHT] > -np.inf]
        self.lines = self.lines[order]
        return slopes[order]

    def _peaks_after(self, before: Array, shares: Array) -> Array:
        """The peak between each of these lines and the next, guessed at a share of the way."""
        t = self.parameter.axis.t(self.values)[:, None]
        low, high = t[before], t[before + 1]
        guesses = self.at(self.parameter.axis.theta(low[:, 0] + shares * (high - low)[:, 0]))
        latest = self.surface.coordinates(guesses[:, :HEIGHT])

        def height(places: Array, runs: Array) -> Array:
            starts = np.tile(latest[runs], (len(places), 1))
            starts[:, self.profiled] = places.ravel()
            found = self.surface.climb(self.others, starts)
            reached = found.value[: len(runs)] > -np.inf
            latest[runs[reached]] = found.x[: len(runs)][reached]
            return found.value.reshape(len(places), -1) / self.data.size

        start = latest[:, [self.profiled]]
        top = newton.climb(height, start, low, high, resolution=self._resolution(start))
        latest[:, self.profiled] = top.x[:, 0]
        found = self.surface.climb(self.others, latest)
        return self._as_lines(found._replace(converged=found.converged & top.converged))

    def exact(self, line: Array) -> Array:
        """A line climbed once more on every row, if it came from a summary."""
        if self.data.summary is self.data.rows:
            return line
        whole = Surface(replace(self.data, summary=self.data.rows), self.model)
        return self._as_lines(whole.climb(self.others, whole.coordinates(line[None, :HEIGHT])))[0]

    def runs_off(self, line: Array) -> bool:
        """Whether a shape or a scale can move on for nothing, or until floating point gives out."""
        free, parameters = self.model.index, self.model.parameters
        open_ended = [i for i in free if not parameters[i].closed and parameters[i].name != "theta"]
        if not open_ended:
            return False
        at = self.surface.coordinates(line[:HEIGHT])
        steps = np.kron([[-1], [1]], np.eye(len(at))[open_ended])
        if np.isinf(self.surface.loglik(self.surface.point(at + 1e-3 * steps))).any():
            return True
        steps = np.vstack([steps, np.zeros(len(at))])  # the line itself, for the others to reach
        starts = at + 0.3 * steps
        bounds = [np.where(steps != 0, starts, bound) for bound in self.surface.bounds]
        heights = self.surface.climb(free, starts, 1e-3, bounds).value
        return bool(heights[:-1].max() >= line[HEIGHT] - self.data.noise)
