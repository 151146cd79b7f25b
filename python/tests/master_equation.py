"""The master equation of a tiny network, with a schedule and a trigger. It is written from the manual alone."""

import itertools
import math
import operator
import re
from collections import defaultdict, namedtuple

import numpy as np
import pytest
import scipy.integrate
import scipy.sparse

SIGMAS = 4.5
METHODS = ("leap", "pools", "direct", "auto")
COMPARISONS = {">": operator.gt, ">=": operator.ge, "<": operator.lt, "<=": operator.le}

# A dead node's state is empty. One in lower case is the second stage of a stay, and counts as the state itself.
Net = namedtuple("Net", "states links")
# All that decides a realization's future. The parameter p is the one that interventions change.
Situation = namedtuple("Situation", "net p trigger_waits")


def runs_by_method(runs, turn):
    """The methods take turns at the full number of runs, and the others get a quarter of it."""
    return {method: runs if method == METHODS[turn % len(METHODS)] else runs // 4 for method in METHODS}


def nodes_in(net, state):
    return [node for node, own in enumerate(net.states) if own.upper() == state]


def with_states(net, nodes, state):
    return net._replace(states=tuple(state if node in nodes else own for node, own in enumerate(net.states)))


def is_past(level, net):
    """Whether the network is past a trigger's level, such as I>2."""
    state, sign, number = re.fullmatch(r"(\w)([<>]=?)(\d+)", level).groups()
    return COMPARISONS[sign](len(nodes_in(net, state)), int(number))


def acted_on(situation, action):
    """What may follow from an action such as p=2, S->I=1 node or S->I=0.6. All of it is equally likely."""
    if action.startswith("p="):
        return [situation._replace(p=float(action[2:]))]
    source, target, amount = re.fullmatch(r"(\w)->(\w)=(.*)", action).groups()
    nodes = nodes_in(situation.net, source)
    count = min(1, len(nodes)) if amount == "1 node" else round(float(amount) * len(nodes))
    choices = itertools.combinations(nodes, count)
    return [situation._replace(net=with_states(situation.net, chosen, target)) for chosen in choices]


class MasterEquation:
    """The networks that can be reached from equally likely `starts`, and their chances at the time `end`.

    exits(net, p) gives each next network, its rate, and a function of the time that multiplies the rate, or None.
    `at` is as for coevo.run(), with one action in each text, and at most one trigger.
    """

    def __init__(self, starts, exits, p, at, end):
        interventions = [text.split(":") for text in at]
        self.trigger = next(((when, what) for when, what in interventions if when[0].isalpha()), None)
        self.exits = exits
        chances = {Situation(net, p, self.trigger is not None): 1 / len(starts) for net in starts}
        now = 0
        for when, action in interventions:
            if not when[0].isalpha():
                chances = self.intervened(self.evolved(chances, now, float(when)), action)
                now = float(when)
        chances = self.evolved(chances, now, end)
        self.nets = [situation.net for situation in chances]
        self.chances = np.array(list(chances.values()))

    def triggered(self, before, after):
        """What may follow at once from a change, which may have crossed the trigger's level."""
        if not before.trigger_waits:
            return [after]
        level, action = self.trigger
        if is_past(level, before.net) or not is_past(level, after.net):
            return [after]
        return acted_on(after._replace(trigger_waits=False), action)

    def intervened(self, chances, action):
        new = defaultdict(float)
        for before, chance in chances.items():
            results = acted_on(before, action)
            for after in results:
                endings = self.triggered(before, after)
                for ending in endings:
                    new[ending] += chance / len(results) / len(endings)
        return new

    def evolved(self, chances, begin, end):
        situations = list(chances)
        place = {situation: number for number, situation in enumerate(situations)}
        flows = defaultdict(list)  # by their function of the time
        for number, before in enumerate(situations):  # which grow meanwhile
            for net, rate, in_time in self.exits(before.net, before.p):
                endings = self.triggered(before, before._replace(net=net))
                for ending in endings:
                    if place.setdefault(ending, len(situations)) == len(situations):
                        situations.append(ending)
                    flows[in_time].append((rate / len(endings), place[ending], number))
                flows[in_time].append((-rate, number, number))

        generators = {}
        for in_time, entries in flows.items():
            rates, rows, columns = zip(*entries, strict=True)
            generators[in_time] = scipy.sparse.csr_array((rates, (rows, columns)), (len(situations),) * 2)

        def slope(t, now):
            terms = [(in_time(t) if in_time else 1) * (generator @ now) for in_time, generator in generators.items()]
            return sum(terms, np.zeros_like(now))

        start = [chances.get(situation, 0.0) for situation in situations]
        course = scipy.integrate.solve_ivp(slope, (begin, end), start, t_eval=[end], rtol=1e-8, atol=1e-11)
        return dict(zip(situations, course.y[:, -1], strict=True))

    def of_each_net(self, count):
        return np.array([count(net) for net in self.nets])

    def mean(self, counts, runs):
        """What the mean of those counts over so many realizations must equal."""
        mean = self.chances @ counts
        error = math.sqrt(max(self.chances @ (counts - mean) ** 2, 0) / runs)
        return pytest.approx(mean, abs=SIGMAS * error + 1e-9)
