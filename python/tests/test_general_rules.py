"""Random general rules on a tiny network, against its master equation. That is written here from the manual alone."""

import functools
import itertools
import math
import random
from types import SimpleNamespace

import networkx as nx
import pytest
from master_equation import MasterEquation, Net, runs_by_method

import coevo

STATES = "AB"
START = Net(("A", "B", "A", "B"), frozenset(map(frozenset, [(0, 1), (1, 2), (0, 2), (2, 3)])))
PAIRS = [frozenset(pair) for pair in itertools.combinations(range(4), 2)]
RANDOM_STARTS = [START._replace(links=frozenset(links)) for links in itertools.combinations(PAIRS, 4)]


def living(net):
    return [node for node, state in enumerate(net.states) if state]


def neighbours(net, node):
    return [other for other in living(net) if frozenset((node, other)) in net.links]


# Each is valid both in a model file and, with ** for ^, in Python. U and V stand for two of the rule's nodes.
RATES = ["0.8", "0.4 * U.k", "(1 + U.k_A)^2 / 4", "exp(-V.k_B / 2)", "2 * A * B + 0.1", "0.3 + common(U, V)"]
RATES += ["1 / (1 + exp(U.k_A - 1.5 * V.k))", "(U.k_B / (U.k + 1))^0.7 + linked(U, V) / 2"]
CONDITIONS = [None, None, "U.k_A >= 0.5 * U.k", "V.k > 1 or A < 0.5", "not linked(U, V)"]
PICKS = ["neighbour(U)", "neighbour(U)", "common_neighbour(U, V)", "stranger(U)", "node"]


def random_rule(rng):
    def some_states():
        return rng.choice(["", "", ":A", ":B"])

    def filled(text):
        first, second = rng.sample(names, 2) if len(names) > 1 else names * 2
        return text.replace("U", first).replace("V", second)

    joint = rng.choice([None, None, " - ", ", "])
    names = ["x", "y"] if joint else ["x"]
    rule = {"on": (joint or "").join(name + some_states() for name in names), "pick": []}
    for name in "yz"[len(names) - 1 : rng.randint(1, 2)]:
        rule["pick"].append(f"{name}{some_states()} = {filled(rng.choice(PICKS))}{rng.choice(['', '', ' by degree'])}")
        names.append(name)
    rule["rate"] = filled(rng.choice(RATES))
    if condition := rng.choice(CONDITIONS):
        rule["when"] = filled(condition)
    changed = rng.choice(names)
    held = " ".join([rule["on"], *rule["pick"]])
    change = f"{changed} -> {'B' if f'{changed}:A' in held else 'A' if f'{changed}:B' in held else rng.choice(STATES)}"
    relinking = [filled("cut U-V"), filled("link U-V"), "move x-y to z" if "z" in names else "cut x-y"]
    dying = [f"{name} dies" for name in names if name != changed]
    rule["do"] = rng.choice([[change], [rng.choice(relinking)], [change, rng.choice(relinking)], [change, dying[0]]])
    return rule


def named_nodes(net, rule):
    """Each way to name the rule's nodes, with its weight."""

    def fits(declaration, node):
        return declaration[2:] in ("", net.states[node])

    sites = rule["on"].replace(" - ", ", ").split(", ")
    ways = [
        (dict(zip("xy", nodes, strict=False)), 1.0)
        for nodes in itertools.permutations(living(net), len(sites))
        if all(map(fits, sites, nodes)) and (" - " not in rule["on"] or frozenset(nodes) in net.links)
    ]
    for pick in rule["pick"]:
        declaration, way = pick.split(" = ")
        longer = []
        for named, weight in ways:
            near = [set(neighbours(net, named[c])) for c in way.partition("(")[2].partition(")")[0] if c in named]
            options = set(living(net))
            if "neighbour" in way:
                options = set.intersection(*near)
            if "stranger" in way:
                options -= near[0] | {named[way[9]]}
            weights = {n: len(neighbours(net, n)) if "degree" in way else 1 for n in options if fits(declaration, n)}
            total = sum(weights.values())
            longer += [({**named, declaration[0]: n}, weight * own / total) for n, own in weights.items() if own]
        ways = longer
    return ways


@functools.cache
def compiled(formula):
    return compile(formula.replace("^", "**"), "formula", "eval")


def value_of(formula, net, named, p):
    def seen(node):
        near = neighbours(net, node)
        counts = {f"k_{state}": sum(net.states[other] == state for other in near) for state in STATES}
        return SimpleNamespace(number=node, near=set(near), k=len(near), **counts)

    names = {name: seen(node) for name, node in named.items()}
    names |= {state: net.states.count(state) / len(living(net)) for state in STATES}
    names |= {"exp": math.exp, "linked": lambda a, b: b.number in a.near, "common": lambda a, b: len(a.near & b.near)}
    return eval(compiled(formula), names | {"p": p})


def after(net, effects, named):
    states, lost, gained, touched = list(net.states), set(), set(), []
    for effect in effects:
        nodes = [named[c] for c in effect if c in named]
        if "->" in effect or "dies" in effect:
            states[nodes[0]] = "" if "dies" in effect else effect[-1]
            touched.append(nodes[0])
        if effect.startswith(("cut", "move")):
            lost.add(frozenset(nodes[:2]))
        if effect.startswith(("link", "move")):
            gained.add(frozenset((nodes[0], nodes[-1])))
    impossible = lost - net.links or gained & net.links or any(len(link) < 2 for link in gained)
    if impossible or len(set(touched)) < len(touched):
        return net
    return Net(tuple(states), frozenset(link for link in (net.links - lost) | gained if all(states[n] for n in link)))


@functools.cache
def unlabelled(net):
    """One network for all that differ only in the nodes' numbers, which keeps the master equation small."""

    def renumbered(order):
        links = sorted(sorted(order.index(node) for node in link) for link in net.links)
        return tuple(net.states[node] for node in order), links

    states, links = min(map(renumbered, itertools.permutations(range(len(net.states)))))
    return Net(states, frozenset(map(frozenset, links)))


def master_equation(rules, starts, at):
    @functools.cache
    def exits(net, p):
        return [
            (unlabelled(after(net, rule["do"], named)), weight * value_of(rule["rate"], net, named, p), None)
            for rule in rules
            for named, weight in named_nodes(net, rule)
            if value_of(rule.get("when", "1"), net, named, p)
        ]

    return MasterEquation(starts, exits, p=1, at=at, end=0.8)


def walks(net, chain):
    ends = [node for node in living(net) if net.states[node] == chain[0]]
    for state in chain[1:]:
        ends = [other for node in ends for other in neighbours(net, node) if net.states[other] == state]
    return len(ends)


def expect_under_every_method(equation, rules, is_given, at, seed):
    graph = nx.Graph([tuple(sorted(link)) for link in sorted(map(sorted, START.links))])
    given = {"network": graph, "states": dict(enumerate(START.states))}
    drawn = {"nodes": 4, "links": 4, "init_nodes": {"B": 2}}
    model = {"format": 2, "states": list(STATES), "parameters": {"p": 1}, "rules": rules}
    chains = ["A", "B", "AA", "BA", "BB", "ABA", "BAB"]
    counts = {chain: equation.of_each_net(functools.partial(walks, chain=chain)) for chain in chains}
    for method, runs in runs_by_method(20_000, turn=seed).items():
        expected = {chain: equation.mean(counts[chain], runs) for chain in chains}
        options = {"chains": chains, "at": at, "t_end": 0.8, "dt": 0.4, "runs": runs, "method": method}
        found = coevo.run(model, progress=False, **options, **(given if is_given else drawn)).ensemble.iloc[-1]
        assert {chain: found[chain] for chain in chains} == expected, (method, at, rules)


def random_interventions(rng):
    """A schedule, a trigger or both. Two nodes start as B, so B<3 must first rise to its level."""
    actions = ["p=0", "p=4", "A->B=1 node", "B->A=0.6"]
    schedule = [f"{time}:{rng.choice(actions)}" for time in sorted(rng.sample([0.1, 0.4, 0.55], 2))]
    trigger = [f"{rng.choice(['B>2', 'B>=4', 'B<2', 'B<3', 'A<=1'])}:{rng.choice(actions)}"]
    return rng.choice([schedule, trigger, schedule + trigger])


@pytest.mark.parametrize("seed", range(42))
def test_random_rules_follow_the_master_equation(seed):
    rng = random.Random(seed)
    is_given = seed < 36
    at = random_interventions(rng) if 30 <= seed < 39 else []
    nets = set()
    while len(nets) < 10:
        rules = [random_rule(rng) for _ in range(4)]
        for rule in rules[:2]:
            rule["rate"] = f"p * ({rule['rate']})"
        equation = master_equation(rules, [START] if is_given else RANDOM_STARTS, at)
        nets = set(map(unlabelled, equation.nets))
    expect_under_every_method(equation, rules, is_given, at, seed)


# All but the second infection have the form of a kind, and so they become plain rules.
INFECTIONS = [{"on": "x:A - y:B", "rate": "p"}, {"on": "x:A", "rate": "p * x.k_B"}]
RECOVERY = {"on": "x:B", "pick": [], "rate": "1", "do": ["x -> A"]}
REWIRING = {"on": "x:A - y:B", "pick": ["z:A = stranger(x)"], "rate": "1.5", "do": ["move x-y to z"]}


@pytest.mark.parametrize("seed", range(12))
def test_interventions_in_an_epidemic_follow_the_master_equation(seed):
    is_given = seed // 2 % 3 != 0
    infection = INFECTIONS[seed % 3 == 2] | {"pick": [], "do": ["x -> B"]}
    rules = [infection, RECOVERY, REWIRING] if seed < 8 else [infection, RECOVERY]
    at = random_interventions(random.Random(seed))
    equation = master_equation(rules, [START] if is_given else RANDOM_STARTS, at)
    expect_under_every_method(equation, rules, is_given, at, seed)


@pytest.mark.parametrize("rate", ["(x.k_B / x.k)^1.1", "2 * (x.k_B / x.k)^3", "min(x.k_B, 1.5)"])
@pytest.mark.parametrize("seed", range(2))
def test_a_needed_neighbour_that_is_also_picked_follows_the_master_equation(rate, seed):
    picks = ["y:B = neighbour(x)", "z = stranger(x)"]
    rules = [
        {"on": "x:A", "pick": picks[:1], "rate": rate, "do": [["x -> B"], ["y -> A"]][seed]},
        {"on": "x:A", "pick": picks, "rate": rate, "do": ["move x-y to z"]},
        {"on": "x:A", "pick": [], "rate": "0.5", "do": ["x -> B"]},
        RECOVERY,
    ]
    expect_under_every_method(master_equation(rules, [START], []), rules, True, [], seed + 1)


def test_the_shipped_models_sweep():
    result = coevo.sweep("voter-node", vary={"alpha": [0.1, 0.95]}, nodes=200, links=400, t_end=math.inf, outcomes=True)
    assert list(result.ensemble.status) == ["ended", "ended"]
    assert list(result.ensemble.BA) == [0, 0]
    connected, fragmented = result.ensemble.largest_component
    assert connected > 150 > 110 > fragmented
